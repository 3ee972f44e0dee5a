import { checkElements, type Elements } from '../../astro/elements.js';
import { Ephemeris, type Surroundings } from '../../astro/ephemeris.js';
import { earthFixedKm, type Place, placeOf } from '../../astro/frames.js';
import { Orbit } from '../../astro/orbit.js';
import type { Station } from '../../astro/station.js';
import { norm, subtract } from '../../astro/vector.js';
import { InputError } from '../../core/errors.js';
import type { Outcome } from '../../core/refusal.js';
import { minutes } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';

/** Time to turn half round and settle, before the satellite rises. */
const LEAD_MINUTES = 4;

/** Nothing, where the elements give no orbit. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The on-board models: where the satellite should be, and what it should see there. */
export class Navigator {
  private ephemeris: Ephemeris | undefined;
  private forecast: { minute: number; station: Station; isNear: boolean } | undefined;

  /**
   * Refuses elements that give no orbit at `time`, and keeps the old ones. At boot give no time: the
   * clock may be wrong until it has been set, and good elements would be lost to that.
   */
  load(elements: Elements, time: UnixTime = elements.epoch): Outcome {
    const ephemeris = attempt(() => new Ephemeris(new Orbit(checkElements(elements))));
    if (!attempt(() => ephemeris?.at(time))) return 'bad-data';
    this.ephemeris = ephemeris;
    this.forecast = undefined;
    return undefined;
  }

  at(time: UnixTime): Surroundings | undefined {
    return attempt(() => this.ephemeris?.at(time));
  }

  /** How far the orbit at `time` is from passing over a point. NaN without an orbit. */
  missKm(below: Omit<Place, 'heightKm'>, time: UnixTime): number {
    const positionKm = attempt(() => this.ephemeris?.orbit.stateAt(time))?.positionKm;
    if (!positionKm) return NaN;
    const expected = placeOf(positionKm, time);
    return norm(subtract(earthFixedKm(expected), earthFixedKm({ ...expected, ...below })));
  }

  /** Whether the satellite is above the station's horizon, or soon will be. */
  isNear(station: Station, time: UnixTime): boolean {
    const minute = Math.floor(time / minutes(1));
    if (this.forecast?.minute !== minute || this.forecast.station !== station) {
      const isNear = attempt(() => this.risesSoon(station, minutes(minute))) ?? false;
      this.forecast = { minute, station, isNear };
    }
    return this.forecast.isNear;
  }

  private risesSoon(station: Station, from: UnixTime): boolean {
    const orbit = this.ephemeris?.orbit;
    for (let ahead = 0; orbit && ahead <= LEAD_MINUTES; ahead++) {
      const time = from + minutes(ahead);
      if (station.look(orbit.stateAt(time), time).elevationDeg > 0) return true;
    }
    return false;
  }
}
