import { messageOf } from '../core/errors.js';
import { type Microseconds, ms, seconds } from '../core/time.js';
import { Topic } from '../core/topic.js';
import {
  type Board,
  type Crash,
  crashOf,
  type MonotonicClock,
  type ResetCause,
  type Watchdog,
} from '../hal/board.js';
import { BackupRamChip } from './devices/backup-ram.js';
import { RealTimeClockChip } from './devices/real-time-clock.js';
import { Life } from './life.js';
import type { Part } from './part.js';
import type { Supply } from './power/supply.js';
import { Timer } from '../core/timeline.js';
import type { Reset, World } from './world.js';

const RESET_DURATION = ms(20);
const CRASHES: readonly (readonly [Crash, about: string])[] = [
  ['hard-fault', 'The processor traps on a bad address or instruction, and resets'],
  ['stack-overflow', 'A stack runs into its guard, and the processor resets'],
  ['out-of-memory', 'The heap runs out, and the processor resets'],
];

export interface ProcessorOptions {
  readonly name: string;
  readonly about: string;
  /** Without one it has power from the start. */
  readonly supply?: Supply & { readonly part: Part };
  /** What it draws from that supply. */
  readonly watts?: number;
  readonly watchdogTimeout?: Microseconds;
  /** True if its clock has no battery, and so starts from 1970 after a loss of power. */
  readonly losesTime?: boolean;
  /** Adds the node's own ports to the board, and starts its flight code. Called at every boot. */
  boot(board: Board, life: Life): void;
}

/** A computer that boots, resets and loses power. It first boots as soon as it has power. */
export class Processor {
  readonly part: Part;
  private readonly powerLost = new Topic();
  private readonly wasReset = new Topic();
  private readonly backupRam: BackupRamChip;
  private readonly realTimeClock: RealTimeClockChip;
  private readonly bootTimer = new Timer(() => this.boot());
  private readonly isHung: () => boolean;
  private readonly isPowered: () => boolean;
  private life: Life | undefined;
  private alarm: Timer | undefined;
  private cause: ResetCause = 'power-on';
  private isLeftOut = false;
  private bootCount = 0;
  private bootedAt: Microseconds = 0;

  constructor(
    private readonly world: World,
    private readonly options: ProcessorOptions,
  ) {
    const { name, about, supply, watts } = options;
    if (watts !== undefined) supply?.addLoad(() => watts);
    const part = world.addPart({
      name,
      kind: 'node',
      about,
      isPowered: () => this.isPowered(),
      connectedTo: supply && [supply.part.name],
      powerLost: this.powerLost,
      wasReset: this.wasReset,
    });
    const power = { onStart: () => this.losePower(), onEnd: () => this.regainPower() };
    const dead = part.addFault('dead', { about: 'The computer stops for good', ...power });
    const cut = part.addFault('power-cut', {
      about: 'The computer loses its supply; give "until"',
      kind: 'power-cut',
      ...power,
    });
    const hang = part.addFault('hang', {
      about: 'The processor locks up, while its watchdog runs on',
      kind: 'hang',
      until: 'reset',
      onEnd: () => {
        if (this.life && this.alarm) world.timeline.set(this.alarm, world.now);
      },
    });
    part.addFault('reset', {
      about: 'A pulse on the reset pin',
      kind: 'reset',
      momentary: true,
      onStart: () => this.reset('external'),
    });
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
    this.part = part;
    this.isPowered = () => !dead.active && !cut.active && supply?.isOn !== false;
    this.isHung = () => hang.active !== undefined;
    this.backupRam = new BackupRamChip(world, part, this.powerLost);
    this.realTimeClock = new RealTimeClockChip(world.timeline, world.start, part);
    world.computers.set(name, this);
    world.clocks.set(name, this.realTimeClock);
    world.truth.set(`${name}.boots`, {
      about: `How often ${name} has booted`,
      read: () => this.bootCount,
    });
    world.truth.set(`${name}.running`, {
      about: `Whether ${name} runs its code`,
      read: () => this.isRunning,
    });
    supply?.powerLost.subscribe(power.onStart);
    supply?.powerGained.subscribe(power.onEnd);
    if (this.isPowered()) world.timeline.set(this.bootTimer, 0);
  }

  get isRunning(): boolean {
    return this.life !== undefined && !this.isHung();
  }

  /** 0 unless it is running. */
  get uptime(): Microseconds {
    return this.isRunning ? this.world.now - this.bootedAt : 0;
  }

  /** Something outside the simulation stands in for it, so it never boots again. */
  leaveOut(): void {
    this.isLeftOut = true;
    this.stop();
    this.world.timeline.cancel(this.bootTimer);
  }

  private reset(cause: ResetCause, thrown?: Pick<Reset, 'error' | 'detail'>): void {
    if (!this.isPowered() || this.isLeftOut) return;
    this.stop();
    this.cause = cause;
    this.world.timeline.set(this.bootTimer, this.world.now + RESET_DURATION);
    // The first boot is no reset.
    if (this.bootCount > 0)
      this.world.resets.publish({ at: this.world.now, node: this.part.name, cause, ...thrown });
    this.wasReset.publish();
  }

  private losePower(): void {
    this.stop();
    this.world.timeline.cancel(this.bootTimer);
    this.powerLost.publish();
  }

  private regainPower(): void {
    this.reset('power-on');
  }

  private stop(): void {
    const { life } = this;
    this.life = undefined;
    life?.end();
  }

  private boot(): void {
    const life = new Life(this.isHung, (error) =>
      this.reset(crashOf(error), { error, detail: messageOf(error) }),
    );
    this.life = life;
    this.bootCount++;
    this.bootedAt = this.world.now;
    const board: Board = {
      resetCause: this.cause,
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
    if (this.options.losesTime === true && this.cause === 'power-on') board.realTimeClock.set(0);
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
