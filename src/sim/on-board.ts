import type { Scalar, Siblings } from '../core/layout/index.js';
import type { Microseconds } from '../core/time.js';
import { Topic } from '../core/topic.js';
import type { FdirProbe } from '../hal/fdir-probe.js';
import type { Life } from './life.js';

export type News = { readonly node: string; readonly computer: string } & (
  | { readonly kind: 'event'; readonly eventId: number; readonly data: Siblings }
  | { readonly kind: 'monitor'; readonly monitorId: number }
  | { readonly kind: 'action'; readonly command: Uint8Array }
  // Firmware has reached it. A chip runs ahead of the world's clock, so it tells its own time.
  | { readonly kind: 'function'; readonly name: string; readonly at: Microseconds }
);

interface Computer {
  readonly name: string;
  isRunning(): boolean;
}

interface Shown {
  readonly computer: string;
  isRunning(): boolean;
  /** Nothing for one that cannot be read without working a device. */
  peek(parameterId: number): Scalar | undefined;
}

/** What flight code notices, does and believes, whether or not any ground hears of it. */
export class OnBoard {
  readonly news = new Topic<News>();
  /** By node, from the last boot that took charge of it. */
  readonly parameters = new Map<string, Shown>();

  probeFor(processor: Computer, life: Life): FdirProbe {
    const { name: computer } = processor;
    const tell = (news: News): void => {
      if (!life.isOver) this.news.publish(news);
    };
    return {
      eventRaised: (node, eventId, data) => tell({ kind: 'event', node, computer, eventId, data }),
      monitorTripped: (node, monitorId) => tell({ kind: 'monitor', node, computer, monitorId }),
      actionReleased: (node, command) => tell({ kind: 'action', node, computer, command }),
      showParameters: (node, peek) => {
        this.parameters.set(node, {
          computer,
          isRunning: () => !life.isOver && processor.isRunning(),
          peek,
        });
      },
    };
  }
}
