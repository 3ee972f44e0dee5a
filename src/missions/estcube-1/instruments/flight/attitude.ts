import {
  angleBetween,
  degrees,
  type Elements,
  localAxes,
  norm,
  readElements,
  scale,
  toInertial,
  type Vector,
} from '../../../../astro/index.js';
import { InputError } from '../../../../core/index.js';
import { groundSight } from '../../../../flight/index.js';
import type { Cdhs } from '../../cdhs/flight/cdhs.js';
import { attitudeCommands } from '../commands/attitude.js';
import type { AttitudeLoop } from './attitude-loop.js';

const UNKNOWN: Vector = [NaN, NaN, NaN];

const inDegrees = (radPerS: Vector | undefined): Vector => scale(radPerS ?? UNKNOWN, degrees(1));

const leastKnown = (one: number, other: number): number =>
  Number.isNaN(one) || other < one ? other : one;

function elementsIn(text: string): Elements | undefined {
  try {
    return readElements(text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** How high the satellite and the Sun stand over the place that it points at. */
function elevationsOf({ goal, control: { model }, measuredAt }: AttitudeLoop): [number, number] {
  if (goal?.mode !== 'point' || !model) return [NaN, NaN];
  const up = toInertial(localAxes(goal.place).up, measuredAt);
  const { direction } = groundSight(model, goal.place, measuredAt);
  return [degrees(angleBetween(up, direction)) - 90, 90 - degrees(angleBetween(up, model.sunAu))];
}

function report({ node: { parameters } }: Cdhs, loop: AttitudeLoop): void {
  const control = loop.goal && loop.control;
  const attitude = control?.estimate?.attitude;
  const rate = inDegrees(control?.rateRadPerS);
  const [first, second] = loop.magnetometers;
  const [elevation, sunElevation] = elevationsOf(loop);
  parameters.attitudeControl.set(control?.mode ?? 'off');
  parameters.isMeasuring.set(control !== undefined);
  parameters.rate.set(norm(rate));
  parameters.rateZ.set(rate[2]);
  parameters.qw.set(attitude?.[0] ?? 0);
  parameters.qx.set(attitude?.[1] ?? 0);
  parameters.qy.set(attitude?.[2] ?? 0);
  parameters.qz.set(attitude?.[3] ?? 0);
  parameters.pointingError.set(control?.pointingErrorDeg ?? NaN);
  parameters.targetElevation.set(elevation);
  parameters.targetSunElevation.set(sunElevation);
  parameters.gyroStatus.set(loop.gyro.status);
  parameters.magnetometer1Status.set(first.status);
  parameters.magnetometer2Status.set(second.status);
  // In the shadow silence is right, and says nothing either way.
  if (loop.expectsSun || loop.sunSensor.status !== 'silent')
    parameters.sunSensorStatus.set(loop.sunSensor.status);
  parameters.magnetometer1Excess.set(first.excessErrorNt);
  parameters.magnetometer2Excess.set(second.excessErrorNt);
  parameters.fieldError.set(leastKnown(first.strengthErrorNt, second.strengthErrorNt));
}

/** CDHS's side: the loop's commands and parameters. */
export function serveAttitude(cdhs: Cdhs, loop: AttitudeLoop): void {
  const { parameters, board } = cdhs.node;
  const { control } = loop;
  loop.cycled.subscribe(() => report(cdhs, loop));
  cdhs.serve(attitudeCommands, {
    setAttitudeMode: ({ mode }) => parameters.attitudeMode.command(mode),
    pointAt({ latitude, longitude }) {
      parameters.targetLatitude.set(latitude);
      parameters.targetLongitude.set(longitude);
      return parameters.attitudeMode.command('point');
    },
    setTle({ line1, line2 }) {
      if (!parameters.isTimeSet.get()) return 'wrong-state';
      const elements = elementsIn(`${line1}\n${line2}`);
      if (!elements || control.navigator.load(elements, board.realTimeClock.now()))
        return 'bad-data';
      loop.orbit.write(elements);
      return undefined;
    },
    getAttitude(_, request) {
      if (!loop.goal) return 'wrong-state';
      const [qw, qx, qy, qz] = control.estimate?.attitude ?? [0, 0, 0, 0];
      const [rateX, rateY, rateZ] = inDegrees(control.rateRadPerS);
      const state = { measuredAt: loop.measuredAt, isValid: control.estimate !== undefined };
      request.reply({ ...state, qw, qx, qy, qz, rateX, rateY, rateZ });
      return undefined;
    },
    getGf(_, request) {
      if (!loop.goal) return 'wrong-state';
      const { readings, measuredAt } = loop;
      const [rateX, rateY, rateZ] = inDegrees(readings.rateRadPerS);
      const [fieldX, fieldY, fieldZ] = readings.fieldNt ?? UNKNOWN;
      const [sunX, sunY, sunZ] = readings.sun ?? UNKNOWN;
      request.reply({ measuredAt, rateX, rateY, rateZ, fieldX, fieldY, fieldZ, sunX, sunY, sunZ });
      return undefined;
    },
    getLastCoils(_, request) {
      const { firedAt, dipoleAm2, duration } = loop.lastPulse;
      const [dipoleX, dipoleY, dipoleZ] = dipoleAm2;
      request.reply({ firedAt, dipoleX, dipoleY, dipoleZ, duration });
    },
    testCoils({ dipoleX, dipoleY, dipoleZ, duration }) {
      if (loop.goal?.mode !== 'determine') return 'wrong-state';
      if (loop.pending) return 'busy';
      loop.pending = { dipoleAm2: [dipoleX, dipoleY, dipoleZ], duration };
      return undefined;
    },
    restartSensors: () => loop.restartSensors(),
  });
}
