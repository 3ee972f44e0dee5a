import {
  add,
  angleBetween,
  norm,
  radians,
  rotateBack,
  scale,
  subtract,
  turnBy,
  type Vector,
} from '../../../../astro/index.js';
import { type Microseconds, minutes, seconds, type Sequence } from '../../../../core/index.js';
import {
  type I2cBus,
  I2cDriver,
  mapPair,
  type PanelShares,
  readTc74,
  SensorWatch,
  RedundantPair,
} from '../../../../flight/index.js';
import type { SensorPairs, SensorPorts } from './board.js';

const SUN_PATIENCE = seconds(3);
/** Freeing a held bus takes 4 s, at one step for each turn of the slot. */
const THERMOMETER_PATIENCE = seconds(10);
/** The field is read, and the gyro held against it, only once a second. */
const FIELD_PATIENCE = seconds(6);
/** A cold start takes 45 s. */
const GPS_PATIENCE = minutes(2);
const MOST_STRENGTH_ERROR_NT = 1500;
/** The orbit itself turns the field by up to 0.2°/s, and a fast turn is sampled coarsely. */
const MOST_SLIP = { radPerS: radians(0.5), ofRate: 0.1 };
/** Or a gyro that reads wildly enough would be allowed any slip at all. */
const MOST_TURN_RAD = radians(100);
const PLAUSIBLE_CELSIUS = { least: -50, most: 90 };

/** The five pairs of sensors, their latest readings, and the evidence against those in use. */
export class Sensors {
  readonly redundant: { readonly [Name in keyof SensorPorts]: RedundantPair<SensorPorts[Name]> };
  /** Each of these is absent, or NaN, while its sensor gives nothing that can be used. */
  rateRadPerS: Vector | undefined;
  fieldNt: Vector | undefined;
  previousFieldNt: Vector | undefined;
  shares: PanelShares | undefined;
  celsius = NaN;
  private readonly gyroWatch = new SensorWatch();
  private readonly fieldWatch = new SensorWatch();
  private readonly sunWatch = new SensorWatch();
  private rateAtField: Vector | undefined;
  private previousRateAtField: Vector | undefined;

  constructor(pairs: SensorPairs, now: () => Microseconds) {
    this.redundant = {
      imu: new RedundantPair(pairs.imu, FIELD_PATIENCE, now),
      magnetometer: new RedundantPair(pairs.magnetometer, FIELD_PATIENCE, now),
      thermometer: new RedundantPair(
        mapPair(pairs.thermometer, (bus): I2cBus => new I2cDriver(bus)),
        THERMOMETER_PATIENCE,
        now,
      ),
      gps: new RedundantPair(pairs.gps, GPS_PATIENCE, now),
      'sun-sensor': new RedundantPair(pairs['sun-sensor'], SUN_PATIENCE, now),
    };
  }

  readImu(): void {
    this.gyroWatch.take(this.redundant.imu.device.readRadPerS());
    this.rateRadPerS = this.gyroWatch.reading;
  }

  /** Only while the coils are quiet. */
  readField(): void {
    this.fieldWatch.take(this.redundant.magnetometer.device.readNt());
    this.previousFieldNt = this.fieldNt;
    this.fieldNt = this.fieldWatch.reading;
    this.previousRateAtField = this.rateAtField;
    this.rateAtField = this.rateRadPerS;
  }

  readSun(): void {
    const pair = this.redundant['sun-sensor'];
    const shares = pair.device.readShares();
    this.sunWatch.take(shares && [shares[0], shares[1], shares[2] - shares[3]]);
    this.shares = this.sunWatch.reading && shares;
    if (this.shares) pair.noteGood();
  }

  *readTemperature(): Sequence {
    const { thermometer } = this.redundant;
    const celsius = yield* readTc74(thermometer.device);
    const isGood = celsius >= PLAUSIBLE_CELSIUS.least && celsius <= PLAUSIBLE_CELSIUS.most;
    this.celsius = isGood ? celsius : NaN;
    if (isGood) thermometer.noteGood();
  }

  /**
   * After each reading of the field. With the other off, a sensor that reads wrong shows only
   * against something else: the field's strength against the model's, and the gyro against the
   * field's turn. While it only detumbles no GPS checks the clock, so the model may be what is
   * wrong, and an offset does B-dot no harm.
   */
  crossCheck(modelNt: Vector | undefined, elapsedS: number, isPointing: boolean): void {
    const { fieldNt, redundant } = this;
    const isFieldGood =
      fieldNt !== undefined &&
      (!modelNt || Math.abs(norm(fieldNt) - norm(modelNt)) < MOST_STRENGTH_ERROR_NT);
    if (isFieldGood || (fieldNt && !isPointing)) redundant.magnetometer.noteGood();
    if (this.rateRadPerS && !(isFieldGood && this.hasGyroSlipped(elapsedS)))
      redundant.imu.noteGood();
  }

  private hasGyroSlipped(elapsedS: number): boolean {
    const { fieldNt, previousFieldNt, rateAtField, previousRateAtField } = this;
    if (!fieldNt || !previousFieldNt || !rateAtField || !previousRateAtField) return false;
    // A field that has not moved by a single count is the magnetometer's fault.
    if (norm(subtract(fieldNt, previousFieldNt)) === 0) return false;
    const turn = scale(add(rateAtField, previousRateAtField), elapsedS / 2);
    const slipRad = angleBetween(rotateBack(turnBy(turn), previousFieldNt), fieldNt);
    return (
      slipRad >
      MOST_SLIP.radPerS * elapsedS + MOST_SLIP.ofRate * Math.min(norm(turn), MOST_TURN_RAD)
    );
  }
}
