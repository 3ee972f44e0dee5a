import { type Microseconds, ms } from '../core/time.js';
import { Timer } from '../core/timeline.js';
import { Topic } from '../core/topic.js';
import type { ResetCause } from '../hal/board.js';
import type { Life } from './life.js';
import type { Part } from './part.js';
import type { Supply } from './power/supply.js';
import type { Reset, World } from './world.js';

const RESET_DURATION = ms(20);

export interface ComputerOptions {
  readonly name: string;
  readonly about: string;
  /** Without one it has power from the start. */
  readonly supply?: Supply & { readonly part: Part };
  /** What it draws from that supply. */
  readonly watts?: number;
}

/** What boots, resets and loses power, whatever it runs. It first boots as soon as it has power. */
export abstract class Computer {
  readonly part: Part;
  protected readonly powerLost = new Topic();
  protected readonly isHung: () => boolean;
  protected life: Life | undefined;
  protected bootedAt: Microseconds = 0;
  private readonly wasReset = new Topic();
  private readonly bootTimer = new Timer(() => this.boot());
  private readonly isPowered: () => boolean;
  private cause: ResetCause = 'power-on';
  private isLeftOut = false;
  private bootCount = 0;

  constructor(
    protected readonly world: World,
    { name, about, supply, watts }: ComputerOptions,
  ) {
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
      onStart: () => this.noteHang(),
      onEnd: () => this.noteHang(),
    });
    part.addFault('reset', {
      about: 'A pulse on the reset pin',
      kind: 'reset',
      momentary: true,
      onStart: () => this.reset('external'),
    });
    this.part = part;
    this.isPowered = () => !dead.active && !cut.active && supply?.isOn !== false;
    this.isHung = () => hang.active !== undefined;
    world.computers.set(name, this);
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

  /** Makes the life of one boot. */
  protected abstract createLife(): Life;

  protected abstract start(life: Life, cause: ResetCause): void;

  /** The fault `hang` has begun or ended. */
  protected abstract noteHang(): void;

  protected reset(cause: ResetCause, thrown?: Pick<Reset, 'error' | 'detail'>): void {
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
    const life = (this.life = this.createLife());
    this.bootCount++;
    this.bootedAt = this.world.now;
    this.start(life, this.cause);
  }
}
