// What it takes to write a peripheral, and to list it in a chip.
import type { Random } from '../../core/random.js';
import type { Microseconds } from '../../core/time.js';
import type { Topic } from '../../core/topic.js';
import type { RealTimeClock } from '../../hal/board.js';
import type { Bus, Peripheral } from './bus.js';
import type { Alarm } from './chip-clock.js';
import type { CoreOptions } from './core.js';
import type { Net } from './net.js';
import type { Pins } from './pins.js';
import type { Register } from './register-block.js';

/** What a chip can tell apart. `standby` is the waking from it. */
export type ChipReset =
  'power-on' | 'brown-out' | 'external' | 'commanded' | 'watchdog' | 'window-watchdog' | 'standby';

/** A node's clock, which its chip's RTC shows. */
export interface Calendar extends RealTimeClock {
  /** It has been set, or has begun or ceased to drift. */
  readonly jumped: Pick<Topic, 'subscribe'>;
  /** Its seconds in a true one, as the chip's clocks make them. 0 stops it. */
  setRate(rate: number): void;
  /** That rate, with any drift. */
  pace(): number;
}

/** One peripheral from one reset to the next. It is made anew for each, so its fields begin at their reset values. */
export interface Model {
  /** By offset. */
  readonly registers: Readonly<Record<number, Register>>;
  /** In place of `registers`, for one that is a stretch of memory. */
  readonly window?: Omit<Peripheral, 'sizeBytes'>;
  /** It is reset, or its chip loses power. What it was in the middle of may be left torn. */
  end?(): void;
}

/** All that a peripheral may know of its chip. What it sets or subscribes to here ends at its reset. */
export interface Socket {
  /** As in the chip's table, such as `USART2`. */
  readonly name: string;
  /** The chip's time, which is the world's, but has fractions. */
  readonly now: Microseconds;
  /** The net `NAME_CLOCK`, in Hz. */
  readonly clock: Net;
  readonly pins: Pins;
  /** For another master of the bus, and for flash. A bad address throws a `Trap`. */
  readonly memory: Pick<Bus, 'read' | 'write' | 'poke' | 'burn'>;
  /** Its node's calendar, which has the faults of a clock. */
  readonly calendar: Calendar;
  readonly random: Random;
  /** What last reset the chip. */
  readonly resetCause: ChipReset;

  alarm(ring: () => void): Alarm;
  /** `line` counts through the `interrupts` of its entry in the chip's table. */
  setInterrupt(isHigh: boolean, line?: number): void;
  /** Wakes a core that waits in WFE. */
  signalEvent(): void;
  /** A wire inside the chip. Any peripheral that names it gets the same. All are 0 after a reset of the chip, but the crystals and `COIN_CELL`, in volts. */
  net(name: string): Net;
  listen<Value>(topic: Pick<Topic<Value>, 'subscribe'>, listener: (value: Value) => void): void;
  /**
   * The bus on the pin that its signal is routed to, if that is wired to the bus's `wire`. For `USART2`,
   * `endAt('TX', 'tx', UartEnd)` looks for the pin that is set to `USART2_TX`.
   */
  endAt<End>(
    signal: string,
    wire: string,
    kind: abstract new (...args: never[]) => End,
  ): End | undefined;
  /**
   * The only way to change or ask anything beyond the pins. It runs once the world has reached this
   * instant, in the order of the calls, and may hand its result straight to the peripheral.
   */
  outside(act: () => void): void;
  /** State that outlasts resets, and with a coin cell a loss of power too, if `domain` is `backup`. */
  kept<State extends object>(
    name: string,
    domain: 'powered' | 'backup' | 'flash',
    make: () => State,
  ): State;
  /** Keeps the core from executing, as a flash does while it is busy. */
  holdCore(isHeld: boolean): void;
  /** `why` is for people, such as `the IWDG bites`. */
  resetChip(cause: ChipReset, why: string): void;
  /** Reports, once, a use of what is not modelled, such as `smartcard mode`. */
  lack(what: string): void;
}

export interface PeripheralSpec {
  readonly address: number;
  /** 1 KiB unless given. */
  readonly sizeBytes?: number;
  readonly interrupts?: readonly number[];
  /** True if it reads 0 and ignores writes while its `clock` is 0. A rise of the net `NAME_RESET` resets any. */
  readonly isGated?: boolean;
  /** True if it is at work before firmware first touches it. */
  readonly isEager?: boolean;
  /** Without one, each access to it is reported. */
  readonly model?: new (socket: Socket) => Model;
}

/** A microcontroller as a table. Its first memory is the flash that it boots from, which must appear at 0. */
export interface ChipSpec extends Pick<CoreOptions, 'memories' | 'interrupts' | 'priorityBits'> {
  readonly name: string;
  /** Of the core, until a peripheral sets the net `CORE_CLOCK`. The core also heeds `CORE_STANDS` and `NMI`, and pulses `DEEP_SLEEP`. */
  readonly clockHz: number;
  readonly peripherals: Readonly<Record<string, PeripheralSpec>>;
  /** Each pin, with the function that it has after a reset, if any. */
  readonly pins: Readonly<Record<string, string | undefined>>;
  /** Those that a board may give it. Each is a net of that name, in Hz, which is 0 if it has none or that has failed. */
  readonly crystals?: readonly string[];
}
