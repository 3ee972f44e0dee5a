import { geoInterpolate } from 'd3-geo';
import { multiply, normalise, type Quaternion, turnBy } from '../../astro/quaternion.js';
import { between, scale, unit } from '../../astro/vector.js';
import { toSeconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import type { OrbitMoment, TrueMoment } from '../../host/server/orbit-api.js';
import { truthOf } from './true-moment.js';

/** The picture runs about twice this far behind the satellite, in real time. */
const SMOOTHING_MS = 130;
const MOST_MOMENTS = 32;
/** Closer than this to the latest moment, the picture comes to rest on it. */
const AT_REST_MICROSECONDS = 1000;

/** Along the shorter way round. */
function blend(from: Quaternion, to: Quaternion, share: number): Quaternion {
  const isNear = from.reduce((sum, part, index) => sum + part * (to[index] ?? 0), 0) >= 0;
  const part = (index: 0 | 1 | 2 | 3): number =>
    from[index] * (1 - share) + to[index] * (isNear ? share : -share);
  return normalise([part(0), part(1), part(2), part(3)]);
}

/** Goes by the rate, since a tumbling satellite may turn more than half round between moments. */
function attitudeAt({ at, attitude, rateRadPerS }: TrueMoment, time: UnixTime): Quaternion {
  return multiply(attitude, turnBy(scale(rateRadPerS, toSeconds(time - at))));
}

function turnBetween(
  from: TrueMoment,
  to: TrueMoment,
  at: UnixTime,
  share: number,
): Pick<TrueMoment, 'attitude' | 'estimate'> {
  return {
    attitude: blend(attitudeAt(from, at), attitudeAt(to, at), share),
    estimate: from.estimate && {
      ...from.estimate,
      attitude: blend(from.estimate.attitude, (to.estimate ?? from.estimate).attitude, share),
    },
  };
}

function interpolate(from: OrbitMoment, to: OrbitMoment, at: UnixTime): OrbitMoment {
  const share = (at - from.at) / (to.at - from.at);
  const [trueFrom, trueTo] = [truthOf(from), truthOf(to)];
  return {
    ...from,
    ...(trueFrom && trueTo && turnBetween(trueFrom, trueTo, at, share)),
    at,
    beneath: geoInterpolate(from.beneath, to.beneath)(share),
    beneathSun: geoInterpolate(from.beneathSun, to.beneathSun)(share),
    nadir: unit(between(from.nadir, to.nadir, share)),
    heading: unit(between(from.heading, to.heading, share)),
    litFraction: from.litFraction + (to.litFraction - from.litFraction) * share,
  };
}

/** Turns moments that come a few times a second, unevenly, into one for every frame. */
export class Playback {
  private moments: OrbitMoment[] = [];
  /** Each follows the one before, and the first the latest moment. One alone would move in jerks. */
  private leader = 0;
  private shownAt = 0;

  add(moment: OrbitMoment): void {
    const latest = this.moments.at(-1);
    if (latest && moment.at >= latest.at) {
      const earlier = this.moments.filter(({ at }) => at < moment.at);
      this.moments = [...earlier, moment].slice(-MOST_MOMENTS);
    } else {
      this.moments = [moment];
      this.leader = this.shownAt = moment.at;
    }
  }

  /** What to show now, `elapsedMs` of real time after the last frame. It never runs ahead. */
  advance(elapsedMs: number): OrbitMoment | undefined {
    const latest = this.moments.at(-1);
    if (!latest) return undefined;
    const pull = 1 - Math.exp(-elapsedMs / SMOOTHING_MS);
    this.leader += (latest.at - this.leader) * pull;
    this.shownAt += (this.leader - this.shownAt) * pull;
    if (latest.at - this.shownAt < AT_REST_MICROSECONDS) return latest;
    const next = this.moments.findIndex(({ at }) => at > this.shownAt);
    const [from, to = latest] = [this.moments[next - 1], this.moments[next]];
    return from ? interpolate(from, to, this.shownAt) : to;
  }
}
