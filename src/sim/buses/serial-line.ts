import { NO_BYTES } from '../../core/bytes.js';
import { bounded, f64, noted } from '../../core/layout/index.js';
import type { Uart } from '../../hal/ports.js';
import type { Lead } from '../lead.js';
import type { Life } from '../life.js';
import type { Part } from '../part.js';
import type { World } from '../world.js';
import { Wire } from './wire.js';

const BUFFER_BYTES = 8192;
const share = bounded(f64, { min: 0, max: 1 });

interface SerialLineOptions {
  readonly name: string;
  readonly about: string;
  readonly node: string;
  /** For a line between two nodes. */
  readonly farNode?: string;
  readonly baud: number;
}

function uartOn(sending: Wire, receiving: Wire, life: Life): Uart {
  life.ended.subscribe(() => sending.abort());
  return {
    get freeBytes() {
      return life.isOver ? 0 : sending.freeBytes;
    },
    write: (bytes) => !life.isOver && sending.write(bytes),
    onReceive(receive) {
      if (!life.isOver)
        life.ended.subscribe(receiving.delivered.subscribe((bytes) => life.enter(receive, bytes)));
    },
  };
}

/** A serial line as a chip's UART meets it. */
export class UartEnd {
  constructor(
    readonly baud: number,
    readonly sending: Wire,
    readonly receiving: Wire,
  ) {}
}

/** A full-duplex UART between a node and whatever is plugged into its far end. */
export class SerialLine {
  readonly part: Part;
  readonly toNode: Wire;
  readonly fromNode: Wire;
  private readonly baud: number;

  constructor(world: World, options: SerialLineOptions) {
    const { name, about, node, farNode, baud } = options;
    this.baud = baud;
    const connectedTo = farNode === undefined ? [node] : [node, farNode];
    const random = world.random(name);
    this.part = world.addPart({ name, kind: 'line', about, connectedTo });
    const cut = this.part.addFault('cut', { about: 'Nothing gets through, either way' });
    const noise = this.part.addFault('noise', {
      about: 'Bits flip at random, both ways',
      args: {
        rate: noted(share, { about: 'The share of bytes hit', default: '0.01' }),
      },
    });
    const loss = this.part.addFault('loss', {
      about: 'Whole packets are lost at random, both ways',
      args: { rate: noted(share, { about: 'The share of packets lost', default: '0.3' }) },
    });
    // Flight code and the ground write one frame at a time.
    const losesWrite = (): boolean => loss.active !== undefined && random.chance(loss.active.rate);
    const distort = (bytes: Uint8Array): Uint8Array => {
      if (cut.active) return NO_BYTES;
      if (!noise.active) return bytes;
      const { rate } = noise.active;
      return bytes.map((byte) => (random.chance(rate) ? byte ^ (1 << random.below(8)) : byte));
    };
    const wire = { baud, bufferBytes: BUFFER_BYTES, distort, losesWrite };
    const toNode = (this.toNode = new Wire(world, wire));
    const fromNode = (this.fromNode = new Wire(world, wire));
    if (farNode !== undefined) {
      this.part.addFault('stall', {
        about: `The transmitter of ${node} stops, and keeps what it is given`,
        onStart: () => fromNode.setStalled(true),
        onEnd: () => fromNode.setStalled(false),
      });
    }
    world.lines.set(name, {
      baud,
      near: { node, received: toNode.delivered, write: (bytes) => fromNode.write(bytes) },
      far: { node: farNode, received: fromNode.delivered, write: (bytes) => toNode.write(bytes) },
    });
  }

  port(life: Life): Uart {
    return uartOn(this.fromNode, this.toNode, life);
  }

  /** For `farNode`. */
  farPort(life: Life): Uart {
    return uartOn(this.toNode, this.fromNode, life);
  }

  /** For a chip. The signals are named as the chip sees them. */
  leads(life: Life, side: 'near' | 'far' = 'near'): Record<'tx' | 'rx', Lead> {
    const { baud, toNode, fromNode } = this;
    const end =
      side === 'near' ? new UartEnd(baud, fromNode, toNode) : new UartEnd(baud, toNode, fromNode);
    life.ended.subscribe(() => end.sending.abort());
    return { tx: { signal: 'tx', end }, rx: { signal: 'rx', end, read: () => true } };
  }
}
