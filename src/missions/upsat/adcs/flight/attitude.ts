import { clamp, norm, scale, type Vector } from '../../../../astro/index.js';
import {
  type Microseconds,
  minutes,
  ms,
  record,
  recordOf,
  type Sequence,
  text,
  type UnixTime,
} from '../../../../core/index.js';
import { AttitudeControl, Channel } from '../../../../flight/index.js';
import {
  type AdcsBoard,
  adcsFunctions,
  type AdcsNode,
  type AdcsSettings,
  type Ending,
  keepState,
  parseTle,
  reportAttitude,
  reportElements,
  type UpsatNode,
  TLE_BYTES,
  turnOf,
  type Unit,
  UNITS,
} from '../../../../upsat-bus/flight/index.js';
import { UnitWatch } from './unit-watch.js';

const TUMBLE_DEG_PER_S = 0.3;
/** The rest of the 0.3°/s is for the orbit's own turning, and for the other two axes. */
const FASTEST_SLEW_DEG_PER_S = 0.1;
/** Soft enough that pointing never turns the body so fast that B-dot takes over again. */
const USUAL_GAINS = { bDot: 1, stiffness: 0.12, damping: 1.5 };
/** A coil that the ground has forgotten must not spin the satellite up. */
const LONGEST_BY_HAND = minutes(10);
const PULSE = ms(800);

const { setGains, setPoint } = adcsFunctions;
const STATE = record({ tle: text(TLE_BYTES), gains: setGains.layout, point: setPoint.layout });
const AT_LAUNCH = {
  tle: '',
  gains: { bDot: 100, stiffness: 100, damping: 100 },
  point: { roll: 0, pitch: 0, yaw: 0 },
};

/** B-dot above 0.3°/s and nadir pointing below, with what service 8 sets of them. */
export class Attitude {
  readonly units: Readonly<Record<Unit, Channel>>;
  private readonly control: AttitudeControl;
  private byHand: { readonly shares: Vector; readonly until: Microseconds } | undefined;

  constructor(
    private readonly node: AdcsNode,
    subsystem: UpsatNode,
    private readonly board: AdcsBoard,
    settings: AdcsSettings,
  ) {
    const units = (this.units = recordOf(
      UNITS,
      (name) => new Channel(board.switches[name], name !== 'gps'),
    ));
    const control = (this.control = new AttitudeControl(node, board, {
      ...settings,
      tumbleDegPerS: { above: TUMBLE_DEG_PER_S, until: TUMBLE_DEG_PER_S },
      fastestSlewDegPerS: FASTEST_SLEW_DEG_PER_S,
    }));
    const state = keepState(subsystem, board.memory, STATE, AT_LAUNCH);
    const apply = (): void => {
      const { gains, point } = state.value;
      control.gains = recordOf(
        ['bDot', 'stiffness', 'damping'],
        (name) => (USUAL_GAINS[name] * gains[name]) / 100,
      );
      control.nadirOffset = Object.values(point).some(Boolean) ? turnOf(point) : undefined;
    };
    function* keep(change: Partial<typeof AT_LAUNCH>): Sequence<Ending> {
      const refusal = yield* state.set(change);
      apply();
      return refusal;
    }
    apply();
    if (!this.load(parseTle(state.value.tle))) this.load({ ...settings, orbitNumber: 0 });
    control.goal = 'nadir';
    const watch = new UnitWatch(node, subsystem, control, units);
    control.cycled.subscribe(() => {
      if (!this.driveByHand()) control.goal = watch.trustsModel ? 'nadir' : 'detumble';
    });
    subsystem.reading.subscribe(() => this.report());
    subsystem.serve(adcsFunctions, {
      powerOn: ({ device }) => units[device].set(true),
      powerOff: ({ device }) => units[device].set(false),
      powerCycle: ({ device }) => units[device].cycle(),
      setTorquers: ({ y, z }) => {
        const shares = [0, clamp(y / 100, 1), clamp(z / 100, 1)] as const;
        this.byHand = { shares, until: node.now() + (norm(shares) > 0 ? LONGEST_BY_HAND : 0) };
        control.goal = 'off';
      },
      setTle: ({ tle }) => {
        const parsed = parseTle(tle);
        return parsed && this.load(parsed, node.board.realTimeClock.now())
          ? keep({ tle: parsed.text })
          : 'data';
      },
      setGains: (gains) => keep({ gains }),
      setPoint: (point) => keep({ point }),
    });
  }

  private load(tle: Parameters<typeof reportElements>[1] | undefined, time?: UnixTime): boolean {
    if (!tle || this.control.navigator.load(tle.elements, time)) return false;
    reportElements(this.node, tle);
    return true;
  }

  /** Says whether the ground still has the coils. */
  private driveByHand(): boolean {
    const { torquers } = this.board;
    if (this.byHand && this.node.now() >= this.byHand.until) this.byHand = undefined;
    if (this.byHand) torquers.pulse(scale(this.byHand.shares, torquers.mostDipoleAm2), PULSE);
    return this.byHand !== undefined;
  }

  private report(): void {
    const { control, byHand, node } = this;
    const { mode, magnetometers } = control;
    const steering = mode === 'nadir' || mode === 'sun' ? 'pointing' : mode;
    node.parameters.control.set(byHand ? 'manual' : steering);
    node.parameters.rate.set(control.rateDegPerS);
    node.parameters.pointingError.set(control.pointingErrorDeg);
    reportAttitude(node, {
      estimate: control.estimate,
      surroundings: control.surroundings,
      gyroRadPerS: control.gyro.reading,
      fieldsNt: [magnetometers[0].reading, magnetometers[1].reading],
      sun: control.sunSensor.reading,
      expectsSun: control.expectsSun,
      wheelNms: control.wheelNms,
      coilShares: byHand?.shares ?? scale(control.dipoleAm2, 1 / this.board.torquers.mostDipoleAm2),
    });
    node.parameters.celsius.set(this.board.thermometer.read());
  }
}
