import { add, addScaled, clamp, dot, norm, scale, type Vector, ZERO } from '../../astro/vector.js';
import { enumeration, noted, u8 } from '../../core/layout/index.js';
import { recordOf } from '../../core/records.js';
import { type Microseconds, ms, toSeconds } from '../../core/time.js';
import type { Torquers } from '../../hal/attitude.js';
import type { Life } from '../life.js';
import { vectorWithin } from '../space/chance.js';
import type { Space } from '../space/space.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';
import { type DeviceOptions, PoweredDevice } from './powered-device.js';
import { AXES } from './three-axis-sensor.js';

/** Of each coil. */
interface CoilGrade {
  readonly mostDipoleAm2: number;
  readonly decayTime: Microseconds;
  readonly fullPowerW: number;
}

const IRON_CORED: CoilGrade = { mostDipoleAm2: 0.2, decayTime: ms(50), fullPowerW: 0.3 };
const LARGEST_GAIN_ERROR = 0.05;

type Axis = keyof typeof AXES;

interface TorquerOptions extends DeviceOptions {
  readonly grade?: CoilGrade;
  /** Those that have a coil: all three unless given. */
  readonly axes?: readonly [Axis, ...Axis[]];
}

/** Up to three coils, one along each axis. */
export class TorquerDevice extends PoweredDevice {
  private readonly pulseEnd = new Timer(() => this.drive(ZERO));
  private readonly distort: (asked: Vector) => Vector;
  private readonly grade: CoilGrade;
  private askedAm2 = ZERO;
  private pulseQuietAt: Microseconds = 0;
  private dipoleAm2 = ZERO;
  private previousAm2 = ZERO;
  private changedAt: Microseconds = 0;
  private spentJ = 0;

  constructor(
    private readonly world: World,
    private readonly space: Space,
    options: TorquerOptions,
  ) {
    super(world, options, { about: 'Magnetic torquers', idlePowerW: 0.02 });
    this.grade = options.grade ?? IRON_CORED;
    const { mostDipoleAm2 } = this.grade;
    const { axes = ['x', 'y', 'z'] } = options;
    const errors = vectorWithin(world.random(options.name), LARGEST_GAIN_ERROR);
    const gainOf = (axis: Axis): number => (axes.includes(axis) ? 1 + dot(errors, AXES[axis]) : 0);
    const gain = [gainOf('x'), gainOf('y'), gainOf('z')] as const;
    const codes = recordOf(axes, (axis) => axes.indexOf(axis));
    const axis = noted(enumeration(u8, codes), { default: axes[0] });
    const update = (): void => this.drive(this.askedAm2);
    const onAxis = { args: { axis }, onStart: update, onEnd: update };
    const open = this.part.addFault('open', { about: 'One coil carries no current', ...onAxis });
    const reversed = this.part.addFault('reversed', {
      about: 'One coil is wired the wrong way round',
      ...onAxis,
    });
    const stuck = this.part.addFault('stuck-on', {
      about: 'One coil is at full drive whenever there is power',
      until: 'power-cycle',
      ...onAxis,
    });
    const scaled = (dipole: Vector, axis: Vector, by: number): Vector =>
      addScaled(dipole, axis, (by - 1) * dot(dipole, axis));
    this.distort = (asked) => {
      let dipole: Vector = [
        clamp(asked[0], mostDipoleAm2) * gain[0],
        clamp(asked[1], mostDipoleAm2) * gain[1],
        clamp(asked[2], mostDipoleAm2) * gain[2],
      ];
      if (stuck.active) {
        const axis = AXES[stuck.active.axis];
        dipole = addScaled(scaled(dipole, axis, 0), axis, mostDipoleAm2);
      }
      if (reversed.active) dipole = scaled(dipole, AXES[reversed.active.axis], -1);
      return open.active ? scaled(dipole, AXES[open.active.axis], 0) : dipole;
    };
    this.changed.subscribe(() => this.drive(ZERO));
  }

  /** What a magnetometer feels: the dipole, and what is left of the one before. */
  get strayDipoleAm2(): Vector {
    const left = 1 - (this.world.now - this.changedAt) / this.grade.decayTime;
    return left > 0 ? add(this.dipoleAm2, scale(this.previousAm2, left)) : this.dipoleAm2;
  }

  /** Whether a pulse that software asked for is on, or still dying away. A stuck coil does not count. */
  get isPulsing(): boolean {
    return this.world.now < this.pulseQuietAt && norm(this.strayDipoleAm2) > 0;
  }

  /** All that the coils have used. It is not in `powerW`, whose samples would beat against the pulses. */
  get coilEnergyJ(): number {
    return this.spentJ + this.coilPowerW * toSeconds(this.world.now - this.changedAt);
  }

  port(life: Life): Torquers {
    return {
      mostDipoleAm2: this.grade.mostDipoleAm2,
      decayTime: this.grade.decayTime,
      pulse: (dipoleAm2, duration) => {
        if (life.isOver || !this.isWorking || !Number.isFinite(norm(dipoleAm2))) return;
        this.drive(dipoleAm2);
        this.pulseQuietAt = this.world.now + duration + this.grade.decayTime;
        this.world.timeline.set(this.pulseEnd, this.world.now + duration);
      },
    };
  }

  /** At this moment. */
  get coilPowerW(): number {
    const { fullPowerW, mostDipoleAm2 } = this.grade;
    return (fullPowerW * dot(this.dipoleAm2, this.dipoleAm2)) / mostDipoleAm2 ** 2;
  }

  private drive(askedAm2: Vector): void {
    this.spentJ = this.coilEnergyJ;
    this.askedAm2 = askedAm2;
    this.previousAm2 = this.dipoleAm2;
    this.changedAt = this.world.now;
    this.dipoleAm2 = this.isWorking ? this.distort(askedAm2) : ZERO;
    this.space.setDipole(this.dipoleAm2);
  }
}
