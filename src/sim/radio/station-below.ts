import { seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { HeardFrame, Modem } from '../../hal/radio.js';
import type { Timeline } from '../../core/timeline.js';
import type { GroundSite } from './ground-site.js';
import type { RadioDevice } from './radio.js';

/** As long as a command may take. */
const LISTENS_FOR = seconds(15);

/** A second station like the first, which always sees the satellite as in an ordinary pass. */
export class StationBelow implements Modem {
  readonly heard = new Topic<HeardFrame>();
  readonly acquired = new Topic();
  private listensUntil = -Infinity;

  constructor(
    private readonly timeline: Timeline,
    site: GroundSite,
    private readonly radio: RadioDevice,
  ) {
    radio.radiated.subscribe((frame) => {
      if (timeline.now < this.listensUntil && site.carries(frame, radio.usualMarginDb('down')))
        this.heard.publish({ frame, isFast: false });
    });
  }

  isTracking(): boolean {
    return true;
  }

  hearsFast(): boolean {
    return false;
  }

  send(frame: Uint8Array): boolean {
    const { radio } = this;
    this.listensUntil = this.timeline.now + LISTENS_FOR;
    radio.uplink.ask({
      frame,
      begin: () => true,
      end: () => radio.offer(frame, radio.usualMarginDb('up')),
    });
    return true;
  }
}
