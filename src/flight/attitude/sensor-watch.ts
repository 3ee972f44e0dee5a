import { norm, subtract, type Vector } from '../../astro/vector.js';

type SensorStatus = 'ok' | 'silent' | 'frozen';

/** Noise moves the last bit of some axis nearly every time, so a live sensor never does this. */
const REPEATS_WHEN_FROZEN = 10;

/** Tells a live three-axis sensor from one that is silent, or only repeats itself. */
export class SensorWatch {
  status: SensorStatus = 'silent';
  /** The latest reading, if it can be used. */
  reading: Vector | undefined;
  private last: Vector | undefined;
  private repeats = 0;

  take(reading: Vector | undefined): void {
    const { last } = this;
    const isRepeat = reading && last && norm(subtract(reading, last)) === 0;
    this.repeats = isRepeat === true ? this.repeats + 1 : 0;
    this.last = reading;
    if (!reading || !Number.isFinite(norm(reading))) this.status = 'silent';
    else this.status = this.repeats < REPEATS_WHEN_FROZEN ? 'ok' : 'frozen';
    this.reading = this.status === 'ok' ? reading : undefined;
  }
}

/**
 * The evidence on one of two magnetometers. None of it rests on the attitude, which the one in use
 * would bend its own way. A figure that cannot be had is NaN.
 */
export class MagnetometerWatch extends SensorWatch {
  /** How far the field's strength is from the model's. */
  strengthErrorNt = NaN;
  /**
   * How much worse that is than the other's. A wrong orbit, or a stray field, moves both alike and
   * leaves this near zero, so it is the figure that says which of the two to blame.
   */
  excessErrorNt = NaN;
  /** The length of the difference between the two readings. */
  disagreementNt = NaN;

  compare(peer: SensorWatch, modelNt: number): void {
    const { reading } = this;
    const other = peer.reading;
    this.strengthErrorNt = reading ? Math.abs(norm(reading) - modelNt) : NaN;
    this.excessErrorNt = other ? this.strengthErrorNt - Math.abs(norm(other) - modelNt) : NaN;
    this.disagreementNt = reading && other ? norm(subtract(reading, other)) : NaN;
  }
}
