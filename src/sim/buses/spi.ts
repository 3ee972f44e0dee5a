import { bounded, f64, noted } from '../../core/layout/index.js';
import { Mutex } from '../../core/mutex.js';
import type { Random } from '../../core/random.js';
import type { Sequence } from '../../core/sequence.js';
import { ms, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { SpiBus, SpiDevice, SpiStatus } from '../../hal/spi.js';
import type { Lead } from '../lead.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';
import { SpiEnd } from './spi-end.js';
import { IDLE_BYTE, type SpiTarget } from './spi-target.js';

/** How long after its due end the master gives a transfer up. */
const TIMEOUT_MARGIN = ms(25);

const SELECTS = Array.from({ length: 8 }, (_, line) => `select${line}`);
const WIRES = ['sck', 'miso', 'mosi'];
/** What a chip's pins can be wired to. */
export const SPI_SIGNALS: readonly string[] = [...WIRES, ...SELECTS];

const noiseArgs = {
  rate: noted(bounded(f64, { min: 0, max: 1 }), {
    about: 'The share of bytes hit',
    default: '0.001',
  }),
};

/** An SPI bus that moves whole transfers, each in the time that its own clock gives it. */
export class SpiLines {
  readonly part: Part;
  /** Each transfer as it begins, with the clock that the master has set for it. */
  readonly transfers = new Topic<SpiDevice>();
  private readonly targets = new Map<number, SpiTarget>();
  private readonly powerLost = new Topic();
  private readonly random: Random;
  private readonly stall: Fault;
  private readonly stuckData: Fault;
  private readonly noise: Fault<typeof noiseArgs>;

  constructor(
    private readonly world: World,
    { name, about, node }: { name: string; about: string; node: string },
  ) {
    const { powerLost } = this;
    this.random = world.random(name);
    this.part = world.addPart({ name, kind: 'bus', about, connectedTo: [node], powerLost });
    this.stall = this.part.addFault('stall', { about: 'Transfers begin, and never end' });
    this.stuckData = this.part.addFault('stuck-miso', {
      about: 'The data line from the devices is held low',
    });
    this.noise = this.part.addFault('noise', {
      about: 'Bits flip at random, both ways',
      args: noiseArgs,
    });
  }

  /** Cycling the power of any target counts as cycling the bus. */
  attach(select: number, target: SpiTarget, powerLost?: Topic): void {
    if (this.targets.has(select))
      throw new Error(`Two devices on ${this.part.name} have select line ${select}`);
    this.targets.set(select, target);
    powerLost?.subscribe(() => this.powerLost.publish());
  }

  port(life: Life): SpiBus {
    const turns = new Mutex();
    return {
      transfer: (device, write, read) => turns.hold(this.transfer(life, device, write, read)),
    };
  }

  /** For a chip. A low level selects, and a select line that floats is pulled up. */
  leads(life: Life): Record<string, Lead> {
    const { world, targets, random } = this;
    const distort = (byte: number): number =>
      this.noise.active ? (this.distort(Uint8Array.of(byte))[0] ?? byte) : byte;
    const end = new SpiEnd({
      ...{ world, targets, random, toDevices: distort },
      fromDevices: (byte) => (this.stuckData.active ? 0 : distort(byte)),
      isStalled: () => this.stall.active !== undefined,
    });
    life.ended.subscribe(() => SELECTS.forEach((_, line) => end.setSelected(line, false)));
    const leads: Lead[] = [
      ...WIRES.map((signal) => ({ signal, end })),
      ...SELECTS.map((signal, line) => ({
        signal,
        drive: (isHigh?: boolean) => end.setSelected(line, isHigh === false),
      })),
    ];
    return Object.fromEntries(leads.map((lead) => [lead.signal, lead]));
  }

  private *transfer(
    life: Life,
    device: SpiDevice,
    write: Uint8Array,
    read: Uint8Array,
  ): Sequence<SpiStatus> {
    this.transfers.publish(device);
    yield Math.max(1, seconds((8 * (write.length + read.length)) / device.clockHz));
    if (life.isOver || this.stall.active) {
      yield TIMEOUT_MARGIN;
      return 'timeout';
    }
    const target = this.targets.get(device.select);
    read.fill(IDLE_BYTE);
    if (target && device.clockHz > target.maxClockHz) read.set(this.random.bytes(read.length));
    else target?.exchange(this.distort(write), read, device.clockHz);
    if (this.stuckData.active) read.fill(0);
    else read.set(this.distort(read));
    this.world.trace.addNumber(this.world.now).addBytes(write).addBytes(read);
    return 'ok';
  }

  private distort(bytes: Uint8Array): Uint8Array {
    const { random } = this;
    const rate = this.noise.active?.rate;
    if (rate === undefined) return bytes;
    return bytes.map((byte) => (random.chance(rate) ? byte ^ (1 << random.below(8)) : byte));
  }
}
