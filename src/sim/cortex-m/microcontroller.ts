import { within } from '../../core/errors.js';
import type { ResetCause } from '../../hal/board.js';
import { Computer, type ComputerOptions } from '../computer.js';
import { RealTimeClockChip } from '../devices/real-time-clock.js';
import type { Lead } from '../lead.js';
import { Life } from '../life.js';
import type { World } from '../world.js';
import { Chip } from './chip.js';
import { addChipFaults } from './chip-faults.js';
import type { ProgramImage } from './image.js';
import { Detections } from './inside/detections.js';
import { addVariables } from './inside/variables.js';
import { keepMemories } from './kept-memories.js';
import { Lockstep } from './lockstep.js';
import type { ChipReset, ChipSpec } from './peripheral.js';

const CAUSES: Readonly<Record<ChipReset, ResetCause>> = {
  'power-on': 'power-on',
  'brown-out': 'power-on',
  external: 'external',
  commanded: 'commanded',
  standby: 'commanded',
  watchdog: 'watchdog',
  'window-watchdog': 'watchdog',
};

/** What a chip has around it on its board, beside what is on its pins. */
export interface ChipBoard {
  readonly chip: ChipSpec;
  /** In Hz, by the chip's names for them, such as `{ HSE: 8e6, LSE: 32_768 }`. One that is left out never starts. */
  readonly crystals?: Readonly<Record<string, number>>;
  /** True if the RTC and the backup RAM outlast a loss of power. */
  readonly hasCoinCell?: boolean;
  /** Functions of the firmware, such as `recover_bus`. To reach one is to have detected a fault. */
  readonly detections?: readonly string[];
}

export interface MicrocontrollerOptions extends ComputerOptions, ChipBoard {
  readonly image: ProgramImage;
  /** False to run every turn of a loop that only waits. The history is the same. */
  readonly skipsWaiting?: boolean;
  /** What each pin is wired to. Called at every boot. */
  plug?(life: Life): Readonly<Record<string, Lead>>;
}

/** A computer whose program is a firmware file. */
export class Microcontroller extends Computer {
  readonly chip: Chip;
  readonly detections: Detections;
  /** Present from a reset that the chip made itself, until the boot that follows. */
  private ownReset: ChipReset | undefined;

  constructor(
    world: World,
    private readonly options: MicrocontrollerOptions,
  ) {
    super(world, options);
    const { name, chip: spec, image, crystals = {}, hasCoinCell = false, skipsWaiting } = options;
    const calendar = new RealTimeClockChip(world.timeline, world.start, this.part);
    const synchronise = (): void => lockstep.synchronise(this.chip.clock);
    const synchronised = (): RealTimeClockChip => {
      synchronise();
      return calendar;
    };
    this.chip = new Chip(
      spec,
      image,
      {
        ...{ hasCoinCell, synchronise },
        calendar: {
          now: () => synchronised().now(),
          set: (time) => synchronised().set(time),
          setRate: (rate) => synchronised().setRate(rate),
          pace: () => calendar.pace,
          jumped: calendar.jumped,
        },
        random: (of) => world.random(`${name}.${of}`),
        outside: (act) => {
          const { life } = this;
          lockstep.defer(this.chip.clock, () => life?.isOver === false && act());
        },
        reset: (cause, detail) => this.resetByChip(cause, detail),
        notePeripheralReset: (peripheral) => faults.endHangOf(peripheral),
      },
      { skipsWaiting },
    );
    const lockstep = Lockstep.join(world.timeline, this.chip.clock);
    const faults = addChipFaults(world, this.part, this.chip, crystals);
    this.powerLost.subscribe(() => (this.ownReset = undefined));
    keepMemories(world, name, this.chip, hasCoinCell);
    world.clocks.set(name, calendar);
    world.models.push(this);
    addVariables(world, name, this.chip);
    this.detections = new Detections(world, name, this.chip);
    for (const each of options.detections ?? [])
      within(`${name}: detections`, () => this.detections.watch(each));
  }

  override get isRunning(): boolean {
    return super.isRunning && !this.chip.hasCrashed && this.chip.exitStatus === undefined;
  }

  protected createLife(): Life {
    // Nothing here is flight code, so an error is the simulator's own.
    return new Life(
      () => false,
      (error) => {
        throw error;
      },
    );
  }

  protected noteHang(): void {
    this.chip.core.setHeld(this, this.isHung());
  }

  protected start(life: Life, cause: ResetCause): void {
    // First of all, so that what the chip was in the middle of ends before its devices let go.
    life.ended.subscribe(() => this.chip.stop());
    const leads = new Map(Object.entries(this.options.plug?.(life) ?? {}));
    const { ownReset = cause === 'power-on' ? cause : 'external' } = this;
    this.ownReset = undefined;
    this.chip.start(this.world.now, ownReset, leads);
  }

  private resetByChip(cause: ChipReset, detail: string): void {
    // A fault's handler that resets the chip is still a crash.
    const isCrash = cause === 'commanded' && this.chip.hasCrashed;
    this.ownReset = cause;
    this.reset(isCrash ? 'hard-fault' : CAUSES[cause], { detail });
  }
}

export const microcontrollersOf = ({ models }: World): Microcontroller[] =>
  models.filter((model) => model instanceof Microcontroller);
