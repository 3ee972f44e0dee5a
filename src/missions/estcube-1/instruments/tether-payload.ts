import { scale } from '../../../astro/index.js';
import {
  encode,
  type Microseconds,
  recordOf,
  seconds,
  Timer,
  toSeconds,
  u16,
} from '../../../core/index.js';
import type { BurnPorts } from '../../../flight/index.js';
import { Deployable, type Life, LoadSwitch, Pin, PoweredDevice } from '../../../sim/index.js';
import type { EstcubePlatform } from '../platform.js';
import {
  CONVERTER,
  type LockName,
  LOCKS,
  REEL,
  TETHER_LINES,
  type TetherLine,
} from './commands/tether.js';

const node = 'cdhs-a';
const END_MASS_KG = 0.0012;
/** The end mass starts on the body's side. */
const SIDE_METRES = 0.05;
const LARGEST_SPEED_ERROR = 0.03;
const PAY_OUT_STEP = seconds(1);
const SUPPLY_VOLTS = 450;
/** Electrons are light, so a positive tether gathers far more than a negative one does of ions. */
const MICROAMPS_PER_METRE = { positive: 150, negative: 3 };
const WATTS = { motor: 0.5, supply: 0.1, emitter: 0.1 };
const NOISE_COUNTS = 1;

const LINE_USES: Readonly<Record<TetherLine, string>> = {
  reel: 'High runs the reel’s motor',
  positive: 'High charges the tether positively',
  negative: 'High charges the tether negatively',
  ground: 'High joins the supply’s return to the body',
  emitter1: 'High switches the first electron emitter on',
  emitter2: 'High switches the second electron emitter on',
};

interface Lock {
  readonly thread: Deployable;
  readonly resistors: readonly [LoadSwitch, LoadSwitch];
}

function addLock({ world, channels }: EstcubePlatform, lock: LockName): Lock {
  const name = `${lock}-lock`;
  const addResistor = (which: string): LoadSwitch =>
    new LoadSwitch(world, {
      name: `${name}-${which}`,
      about: `The ${which} resistor of the ${lock}’s lock`,
      node: 'eps',
      upstream: channels.payload,
    });
  const resistors = [addResistor('primary'), addResistor('backup')] as const;
  const about = `The thread that holds the ${lock} at launch`;
  return { resistors, thread: new Deployable(world, { name, about, resistors }) };
}

/** The electric sail experiment: two locks, a reel with 10 m of tether, and a high-voltage supply. */
export class TetherPayload {
  readonly lines: Readonly<Record<TetherLine, Pin>>;
  /** Both polarity lines have been high at once, which destroys the supply. */
  isBurntOut = false;
  readonly locks: Readonly<Record<LockName, Lock>>;
  private readonly motor: PoweredDevice;
  private readonly supply: PoweredDevice;
  private readonly metresPerSecond: number;
  private readonly payingOut = new Timer(() => this.payOut());
  private metres = 0;
  private turningSince: Microseconds | undefined;

  constructor(private readonly platform: EstcubePlatform) {
    const { world, channels } = platform;
    const random = world.random('tether');
    const wiring = { node, supply: channels.payload };
    this.locks = recordOf(LOCKS, (lock) => addLock(platform, lock));
    this.motor = new PoweredDevice(
      world,
      { name: 'reel', ...wiring },
      { about: 'The reel and its motor', idlePowerW: 0.005 },
    );
    this.supply = new PoweredDevice(
      world,
      { name: 'high-voltage', ...wiring },
      { about: 'The tether’s supply, emitters and converter', idlePowerW: 0.005 },
    );
    this.lines = recordOf(TETHER_LINES, (line) => {
      const nodes = [node, line === 'reel' ? 'reel' : 'high-voltage'];
      return new Pin(world, { name: `${line}-line`, about: LINE_USES[line], nodes });
    });
    this.metresPerSecond =
      REEL.metresPerSecond * (1 + random.between(-LARGEST_SPEED_ERROR, LARGEST_SPEED_ERROR));

    const { reel, positive, negative } = this.lines;
    reel.changed.subscribe(() => this.payOut());
    this.motor.changed.subscribe(() => this.payOut());
    for (const line of [positive, negative])
      line.changed.subscribe(() => (this.isBurntOut ||= positive.isHigh && negative.isHigh));
    channels.payload.addLoad(() => this.watts);
    platform.spi.attach(CONVERTER.device.select, {
      maxClockHz: CONVERTER.device.clockHz,
      exchange: ([control = 0], answer) => {
        if (!this.supply.isWorking) return;
        const count = Math.round(this.countOn(control >> 3) + random.noise(NOISE_COUNTS));
        answer.set(
          encode(u16, Math.max(0, Math.min(CONVERTER.fullScale, count))).subarray(0, answer.length),
        );
      },
    });
    world.truth.set('tether.length', {
      about: 'How much tether is out',
      unit: 'm',
      measuredBy: ['cdhs.reeledLength'],
      read: () => this.metres,
    });
    world.truth.set('tether.volts', {
      about: 'The tether’s voltage',
      unit: 'V',
      measuredBy: ['cdhs.tetherVolts'],
      read: () => this.volts,
    });
  }

  lockPorts(life: Life): Record<LockName, BurnPorts> {
    return recordOf(LOCKS, (lock) => {
      const { resistors, thread } = this.locks[lock];
      return { resistors: resistors.map((each) => each.port(life)), isOut: thread.sensor };
    });
  }

  private get volts(): number {
    const { positive, negative } = this.lines;
    if (!this.supply.isWorking || this.isBurntOut) return 0;
    return SUPPLY_VOLTS * (Number(positive.isHigh) - Number(negative.isHigh));
  }

  /** A current needs a way back into the plasma: an emitter for electrons, the body for ions. */
  private get microamps(): number {
    const { volts, metres } = this;
    const { emitter1, emitter2, ground } = this.lines;
    if (volts > 0 && (emitter1.isHigh || emitter2.isHigh))
      return metres * MICROAMPS_PER_METRE.positive;
    return volts < 0 && ground.isHigh ? metres * MICROAMPS_PER_METRE.negative : 0;
  }

  private get watts(): number {
    const { motor, supply, volts, lines } = this;
    const emitters = Number(lines.emitter1.isHigh) + Number(lines.emitter2.isHigh);
    const charging =
      WATTS.supply + emitters * WATTS.emitter + Math.abs(volts) * this.microamps * 1e-6;
    return (
      motor.powerW +
      supply.powerW +
      (lines.reel.isHigh ? WATTS.motor : 0) +
      (volts === 0 ? 0 : charging)
    );
  }

  private countOn(channel: number): number {
    const { channels, zeroVolts, voltsPerCount } = CONVERTER;
    return channel === channels.volts ? zeroVolts + this.volts / voltsPerCount : this.microamps;
  }

  /** The end mass takes its share of the momentum, so the spin falls as the tether grows. */
  private payOut(): void {
    const { world, space } = this.platform;
    const isFree = LOCKS.every((lock) => this.locks[lock].thread.isDeployed);
    if (this.turningSince !== undefined && isFree) {
      const inertia = (): number =>
        space.body.inertiaKgM2[2] + END_MASS_KG * (SIDE_METRES + this.metres) ** 2;
      const before = inertia();
      const gained = toSeconds(world.now - this.turningSince) * this.metresPerSecond;
      this.metres = Math.min(REEL.tetherMetres, this.metres + gained);
      space.setRate(scale(space.motion.rateRadPerS, before / inertia()));
    }
    const isTurning = this.lines.reel.isHigh && this.motor.isWorking;
    this.turningSince = isTurning ? world.now : undefined;
    if (isTurning) world.timeline.set(this.payingOut, world.now + PAY_OUT_STEP);
  }
}
