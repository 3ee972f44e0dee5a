import {
  dot,
  litFraction,
  multiply,
  radians,
  scale,
  subtract,
  type Surroundings,
  turnBy,
  unit,
  type Vector,
} from '../../../../astro/index.js';
import {
  type Estimate,
  Estimator,
  nadirTarget,
  type PanelShares,
  sunFromPanels,
  type Target,
} from '../../../../flight/index.js';
import type { Sensors } from './sensors.js';

/** Above the error of one reading, since most of that is the same in the next. */
const SUN_DEVIATION_RAD = radians(6);

/** What the models make of one position. */
export interface References {
  readonly model: Surroundings;
  /** Against that of a mean day. 0 unless it is in full sunlight. */
  readonly sunlight: number;
  /** Of the angle between Sun and field. */
  readonly cosine: number;
  readonly target: Target;
}

export function referencesAt(model: Surroundings): References {
  const { positionKm, sunAu, fieldNt } = model;
  return {
    model,
    sunlight: litFraction(positionKm, sunAu) === 1 ? 1 / dot(sunAu, sunAu) : 0,
    cosine: dot(unit(sunAu), unit(fieldNt)),
    target: nadirTarget(model),
  };
}

/** The attitude from two pairs of vectors, each time that the field is read, and by gyro between. */
export class Determination {
  estimate: Estimate | undefined;
  /** As last seen. Nothing in the dark, or where the panels could not tell. */
  sun: Vector | undefined;
  private readonly estimator = new Estimator(SUN_DEVIATION_RAD);

  constructor(private readonly sensors: Sensors) {}

  fix(references: References | undefined, elapsedS: number): void {
    const { rateRadPerS, fieldNt, shares } = this.sensors;
    this.sun = references && fieldNt && shares && findSun(shares, fieldNt, references);
    const readings = { rateRadPerS, fieldNt, sun: this.sun };
    this.estimate = this.estimator.update(readings, references?.model, elapsedS);
  }

  coast(elapsedS: number): void {
    const { estimate } = this;
    const measured = this.sensors.rateRadPerS;
    if (!estimate || !measured) return;
    const rateRadPerS = subtract(measured, estimate.biasRadPerS);
    const attitude = multiply(estimate.attitude, turnBy(scale(rateRadPerS, elapsedS)));
    this.estimate = { ...estimate, attitude, rateRadPerS };
  }

  /** For when a sensor has been swapped: the redundant unit has other errors. */
  doubt(): void {
    this.estimator.doubt();
  }
}

function findSun(
  [a, b, c, d]: PanelShares,
  fieldNt: Vector,
  { sunlight, cosine }: References,
): Vector | undefined {
  if (sunlight === 0) return undefined;
  const shares = [a / sunlight, b / sunlight, c / sunlight, d / sunlight] as const;
  return sunFromPanels(shares, unit(fieldNt), cosine);
}
