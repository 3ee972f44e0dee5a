import { type Elements, litFraction, norm, type Vector, ZERO } from '../../../../astro/index.js';
import {
  type Microseconds,
  minutes,
  ms,
  seconds,
  type Sequence,
  sleep,
  Topic,
  type UnixTime,
} from '../../../../core/index.js';
import {
  type AttitudePorts,
  MagneticControl,
  type MagneticGoal,
  MagnetometerWatch,
  type MeteredSwitch,
  type OutputPin,
  PRIORITY,
  pulse,
  PulseTiming,
  type Readings,
  SensorWatch,
  type SunSensor,
  type Task,
} from '../../../../flight/index.js';
import type { Cdhs } from '../../cdhs/flight/cdhs.js';
import { coilCommands, COILS } from '../commands/attitude.js';
import { goalIn, periodIn, settingsIn, TableOrbit } from './adcs-table.js';

export interface AdcsPorts {
  readonly sensorPower: MeteredSwitch;
  readonly sunSensor: SunSensor;
  /** A rising edge has the EPS start the pulse that it was last told of. */
  readonly coilLine: OutputPin;
  /** What is loaded before launch. */
  readonly elementsAtLaunch: Elements;
}

/** The sensors on I²C. Their ports give what `sample` last fetched. */
interface SampledSensors extends Pick<AttitudePorts, 'gyro' | 'magnetometers'> {
  sample(): Sequence<unknown>;
}

export interface Pulse {
  readonly dipoleAm2: Vector;
  readonly duration: Microseconds;
}

/** How soon a table that has been loaded is noticed, while the loop is off. */
const OFF_PERIOD = seconds(5);
const SENSOR_OFF_TIME = ms(300);
const FIRST_RETRY_GAP = minutes(5);
const NO_READINGS: Readings = { rateRadPerS: undefined, fieldNt: undefined, sun: undefined };

/**
 * The ADCS task. A cycle announces the pulse that the last one worked out, measures while that
 * message is on its way, starts the pulse by a pin, and works out the next.
 */
export class AttitudeLoop {
  readonly control = new MagneticControl();
  readonly gyro = new SensorWatch();
  readonly sunSensor = new SensorWatch();
  readonly magnetometers = [new MagnetometerWatch(), new MagnetometerWatch()] as const;
  readonly orbit: TableOrbit;
  readonly cycled = new Topic();
  /** Nothing while it is off. */
  goal: MagneticGoal | undefined;
  readings = NO_READINGS;
  measuredAt: UnixTime = 0;
  /** Whether, by the model, the sun sensors must see the Sun. */
  expectsSun = false;
  /** For the next cycle. */
  pending: Pulse | undefined;
  lastPulse: Pulse & { readonly firedAt: UnixTime } = { dipoleAm2: ZERO, duration: 0, firedAt: 0 };
  private readonly timing: PulseTiming;
  private readonly task: Task;
  private inUse: MagnetometerWatch = this.magnetometers[0];
  private measuredUptime: Microseconds = -Infinity;
  private sensorsOffUntil: Microseconds = 0;
  private retry: { readonly at: Microseconds; readonly gap: Microseconds } | undefined;

  constructor(
    private readonly cdhs: Cdhs,
    private readonly ports: AdcsPorts,
    private readonly sensors: SampledSensors,
  ) {
    const { node } = cdhs;
    this.orbit = new TableOrbit(node.parameters, ports.elementsAtLaunch);
    this.timing = new PulseTiming(() => node.now(), COILS.decayTime, COILS.longestPulse);
    const options = { name: 'attitude', priority: PRIORITY.monitoring, deadline: OFF_PERIOD };
    this.task = node.onDemand(options, () => this.cycle());
    this.task.runAt();
    node.parameters.attitudeMode.commanded.subscribe(() => {
      if (node.parameters.attitudeMode.get() !== (this.goal?.mode ?? 'off')) this.task.runAt();
    });
  }

  /** The first cycle after the pause switches them on again. */
  restartSensors(): void {
    this.ports.sensorPower.set(false);
    this.sensorsOffUntil = this.cdhs.node.now() + SENSOR_OFF_TIME;
  }

  private *cycle(): Sequence {
    const { node } = this.cdhs;
    if (this.timing.timeToQuiet > 0) yield* sleep(this.timing.timeToQuiet);
    const startedAt = node.now();
    const goal = goalIn(node.parameters);
    const due = goal?.mode === this.goal?.mode ? this.pending : undefined;
    const period = goal ? periodIn(node.parameters, goal) : OFF_PERIOD;
    [this.goal, this.pending] = [goal, undefined];
    this.task.runAt(startedAt + period);
    // The switch opens by itself whenever the devices' supply above it is cycled.
    const isPowered = goal !== undefined && startedAt >= this.sensorsOffUntil;
    if (this.ports.sensorPower.isClosed() !== isPowered) this.ports.sensorPower.set(isPowered);
    if (goal) {
      if (due) this.announce(due);
      yield* this.measure();
      if (due) yield* this.fire(due, startedAt + ms(node.parameters.torquerDelay.get()));
      const dipoleAm2 = this.control.control(goal, settingsIn(node.parameters, period));
      if (norm(dipoleAm2) > 0) this.pending = { dipoleAm2, duration: COILS.longestPulse };
      this.retrySensors(startedAt);
    }
    this.cycled.publish();
  }

  /**
   * A monitor restarts the sensors once, and misses one that fails again before it has answered.
   * Each retry costs the estimate, so while there is one, the gap doubles for a sensor that is gone.
   */
  private retrySensors(now: Microseconds): void {
    const { gyro, magnetometers, retry } = this;
    if (gyro.reading && magnetometers[0].reading && magnetometers[1].reading)
      this.retry = undefined;
    else if (!retry) this.retry = { at: now + FIRST_RETRY_GAP, gap: FIRST_RETRY_GAP };
    else if (now >= retry.at) {
      this.restartSensors();
      const gap = gyro.reading && this.inUse.reading ? 2 * retry.gap : FIRST_RETRY_GAP;
      this.retry = { at: now + gap, gap };
    }
  }

  private announce({ dipoleAm2: [dipoleX, dipoleY, dipoleZ], duration }: Pulse): void {
    this.cdhs.peers.tell('eps', coilCommands.setCoils, { dipoleX, dipoleY, dipoleZ, duration });
  }

  private *fire(due: Pulse, at: Microseconds): Sequence {
    const { node } = this.cdhs;
    yield* sleep(Math.max(0, at - node.now()));
    pulse(this.ports.coilLine);
    // Not its own duration: the EPS may hold a pulse that somebody else has announced.
    this.timing.notePulse(COILS.longestPulse);
    this.lastPulse = { ...due, firedAt: node.board.realTimeClock.now() };
  }

  private *measure(): Sequence {
    const { control, sensors, gyro, sunSensor } = this;
    const { node } = this.cdhs;
    const [first, second] = this.magnetometers;
    yield* sensors.sample();
    gyro.take(sensors.gyro.readRadPerS());
    first.take(sensors.magnetometers[0].readNt());
    second.take(sensors.magnetometers[1].readNt());
    sunSensor.take(this.ports.sunSensor.readDirection());
    this.chooseMagnetometer();
    this.readings = {
      rateRadPerS: gyro.reading,
      fieldNt: this.inUse.reading,
      sun: sunSensor.reading,
    };
    this.measuredAt = node.board.realTimeClock.now();

    const time = node.parameters.isTimeSet.get() ? this.measuredAt : undefined;
    const elements = time === undefined ? undefined : this.orbit.readChange();
    if (elements && control.navigator.load(elements))
      node.log('warning', 'the table’s elements give no orbit, and are not used');
    control.determine(this.readings, time, node.now() - this.measuredUptime);
    this.measuredUptime = node.now();

    const { model } = control;
    const modelNt = model ? norm(model.fieldNt) : NaN;
    first.compare(second, modelNt);
    second.compare(first, modelNt);
    this.expectsSun = model !== undefined && litFraction(model.positionKm, model.sunAu) === 1;
  }

  private chooseMagnetometer(): void {
    const [first, second] = this.magnetometers;
    const isFirst = this.cdhs.node.parameters.magnetometer.get() === 'first';
    const [preferred, spare] = isFirst ? [first, second] : [second, first];
    const chosen = preferred.reading || !spare.reading ? preferred : spare;
    if (chosen !== this.inUse) this.control.estimator.doubt();
    this.inUse = chosen;
  }
}
