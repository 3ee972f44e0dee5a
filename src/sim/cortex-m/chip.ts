import { InputError } from '../../core/errors.js';
import { type Microseconds, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { Core, type CoreOptions } from './core.js';
import { hex, placeIn, type ProgramImage } from './image.js';
import { semihost } from './semihosting.js';
import { PC, wordOf } from './state.js';
import { SystemControl } from './system-control.js';
import { CAUSE_BITS } from './trap.js';

const RESET_TIME = seconds(0.001);

/** A microcontroller as a table. Its first memory is the flash that it boots from, which must appear at 0. */
export interface ChipSpec extends Pick<CoreOptions, 'memories' | 'interrupts' | 'priorityBits'> {
  readonly name: string;
  readonly clockHz: number;
}

/** A Cortex-M4F with memories, and no peripherals but the core's own. */
const BARE: ChipSpec = {
  name: 'cortex-m4f',
  clockHz: 100e6,
  interrupts: 96,
  priorityBits: 4,
  memories: [
    { name: 'flash', kind: 'flash', addresses: [0, 0x0800_0000], sizeBytes: 2 * 2 ** 20 },
    { name: 'RAM', kind: 'ram', addresses: [0x2000_0000], sizeBytes: 512 * 1024 },
  ],
};

export const CHIPS: ReadonlyMap<string, ChipSpec> = new Map([[BARE.name, BARE]]);

/** A chip with a program in it. */
export class Chip {
  readonly core: Core;
  /** What the program writes by semihosting. */
  readonly output = new Topic<Uint8Array>();
  /** Each reset, and each register that is not modelled, the first time that it is met. */
  readonly notes = new Topic<string>();
  /** Present once the program has ended itself by semihosting. */
  exitStatus: number | undefined;
  private readonly system: SystemControl;
  private readonly unmodelled = new Set<number>();

  constructor(
    readonly spec: ChipSpec,
    private readonly image: ProgramImage,
    { skipsWaiting = true } = {},
  ) {
    const host = {
      print: (bytes: Uint8Array) => this.output.publish(bytes),
      centiseconds: () => Math.floor(this.now / seconds(0.01)),
      exit: (status: number) => {
        this.exitStatus = status;
        this.core.haltAs('stopped');
      },
    };
    this.core = new Core({ ...spec, skipsWaiting, semihost: (operation, argument) => semihost(this.core.bus, host, operation, argument) });
    this.system = new SystemControl(this.core, (address) => {
      if (!this.unmodelled.has(address)) this.notes.publish(`the register at ${hex(address)} is not modelled; ${this.place} uses it`);
      this.unmodelled.add(address);
    });
    this.program();
    this.core.reset();
  }

  get now(): Microseconds {
    return Math.floor((this.core.cycles / this.spec.clockHz) * seconds(1));
  }

  /** Of the instruction under way, or the next. */
  get place(): string {
    return placeIn(this.image, wordOf(this.core.r, PC) & -2);
  }

  /** The causes of faults that the program has not cleared, by their names in CFSR. */
  get faultCauses(): string[] {
    return Object.entries(CAUSE_BITS).flatMap(([name, bit]) => ((this.core.exceptions.cfsr >> bit) & 1 ? name : []));
  }

  /** Or until the program exits, or the core locks up. */
  runUntil(time: Microseconds): void {
    const { core } = this;
    const cyclesIn = (span: Microseconds): number => Math.ceil((span / seconds(1)) * this.spec.clockHz);
    for (core.runUntil(cyclesIn(time)); core.halt === 'asks-for-reset'; core.runUntil(cyclesIn(time))) {
      this.notes.publish(`${this.place} asks for a reset`);
      this.system.reset();
      core.reset();
      core.pass(cyclesIn(RESET_TIME));
    }
  }

  private program(): void {
    const { bus } = this.core;
    const { name, memories } = this.spec;
    const [flash] = memories;
    const start = bus.offsetOf(0);
    bus.u8.fill(0xff, start, start + (flash?.sizeBytes ?? 0));
    const map = memories.map((each) => `${each.sizeBytes / 1024} KiB of ${each.name} at ${each.addresses.map(hex).join(' and ')}`).join(', and ');
    for (const { address = 0, bytes } of this.image.segments) {
      const outside = bytes.findIndex((byte, at) => !bus.poke(address + at, byte));
      if (outside >= 0) throw new InputError(`it does not fit ${name}: it has data at ${hex(address + outside)}, and the chip has ${map}`);
    }
    const [stack, entry] = [bus.loadWord(0), bus.loadWord(4)];
    if ((entry & 1) === 0 || bus.offsetOf(entry) < 0)
      throw new InputError(`it does not begin with a Cortex-M’s vector table: it would start at ${hex(entry)}`);
    if (bus.offsetOf(stack - 4) < 0) throw new InputError(`it does not fit ${name}: its stack begins at ${hex(stack)}, and the chip has ${map}`);
  }
}
