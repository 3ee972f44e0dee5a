import { messageOf } from '../core/errors.js';
import { type Microseconds, seconds } from '../core/time.js';
import {
  type Board,
  type Crash,
  crashOf,
  type MonotonicClock,
  type ResetCause,
  type Watchdog,
} from '../hal/board.js';
import { Computer, type ComputerOptions } from './computer.js';
import { BackupRamChip } from './devices/backup-ram.js';
import { RealTimeClockChip } from './devices/real-time-clock.js';
import { Life } from './life.js';
import { Timer } from '../core/timeline.js';
import type { World } from './world.js';

const CRASHES: readonly (readonly [Crash, about: string])[] = [
  ['hard-fault', 'The processor traps on a bad address or instruction, and resets'],
  ['stack-overflow', 'A stack runs into its guard, and the processor resets'],
  ['out-of-memory', 'The heap runs out, and the processor resets'],
];

export interface ProcessorOptions extends ComputerOptions {
  readonly watchdogTimeout?: Microseconds;
  /** True if its clock has no battery, and so starts from 1970 after a loss of power. */
  readonly losesTime?: boolean;
  /** Adds the node's own ports to the board, and starts its flight code. Called at every boot. */
  boot(board: Board, life: Life): void;
}

/** A computer whose program is TypeScript. */
export class Processor extends Computer {
  private readonly backupRam: BackupRamChip;
  private readonly realTimeClock: RealTimeClockChip;
  private alarm: Timer | undefined;

  constructor(
    world: World,
    private readonly options: ProcessorOptions,
  ) {
    super(world, options);
    const { part } = this;
    for (const [crash, about] of CRASHES) {
      part.addFault(crash, {
        about,
        kind: 'reset',
        momentary: true,
        onStart: () => {
          if (this.isRunning) this.reset(crash);
        },
      });
    }
    this.backupRam = new BackupRamChip(world, part, this.powerLost);
    this.realTimeClock = new RealTimeClockChip(world.timeline, world.start, part);
    world.clocks.set(part.name, this.realTimeClock);
  }

  protected createLife(): Life {
    return new Life(this.isHung, (error) =>
      this.reset(crashOf(error), { error, detail: messageOf(error) }),
    );
  }

  protected noteHang(): void {
    if (this.isRunning && this.alarm) this.world.timeline.set(this.alarm, this.world.now);
  }

  protected start(life: Life, cause: ResetCause): void {
    const board: Board = {
      resetCause: cause,
      clock: this.startClock(life),
      watchdog: this.startWatchdog(life),
      realTimeClock: this.realTimeClock.port(life),
      backupRam: this.backupRam.port(life),
      taskProbe: this.world.taskWatcher?.probeFor(this.part.name, life),
      dataProbe: this.world.dataProbe,
      fdirProbe: this.world.onBoard.probeFor(
        { name: this.part.name, isRunning: () => this.isRunning },
        life,
      ),
      reset: () => {
        if (!life.isOver) this.reset('commanded');
      },
    };
    if (this.options.losesTime === true && cause === 'power-on') board.realTimeClock.set(0);
    life.enter(() => this.options.boot(board, life), undefined);
  }

  private startClock(life: Life): MonotonicClock {
    const { timeline } = this.world;
    const { bootedAt } = this;
    let ring = (): void => undefined;
    const alarm = new Timer(() => life.enter(ring, undefined));
    this.alarm = alarm;
    life.ended.subscribe(() => timeline.cancel(alarm));
    return {
      now: () => timeline.now - bootedAt,
      setAlarm(at) {
        if (!life.isOver) timeline.set(alarm, bootedAt + at);
      },
      onAlarm(listener) {
        ring = listener;
      },
    };
  }

  private startWatchdog(life: Life): Watchdog {
    const { timeline } = this.world;
    const { watchdogTimeout: timeout = seconds(2) } = this.options;
    let bitesAt = timeline.now + timeout;
    // Feeding only moves a number. The timer catches up with it when it fires.
    const timer: Timer = timeline.at(bitesAt, () => {
      if (timeline.now < bitesAt) timeline.set(timer, bitesAt);
      else this.reset('watchdog');
    });
    life.ended.subscribe(() => timeline.cancel(timer));
    return {
      timeout,
      feed() {
        bitesAt = timeline.now + timeout;
      },
    };
  }
}
