import type { JSX } from 'preact';
import { fromAxes, multiply, type Quaternion, rotate, turnBy } from '../../astro/quaternion.js';
import { cross, radians, scale, unit } from '../../astro/vector.js';
import { minutes } from '../../core/time.js';
import type { TrueMoment } from '../../host/server/orbit-api.js';
import { formatSpan } from '../lib/format.js';
import type { FollowedOrbit } from '../lib/orbit.js';
import { useStore } from '../lib/store.js';
import { truthOf } from '../lib/true-moment.js';
import { Cubesat } from './cubesat.js';

/** From a little above, and well to one side, so that a satellite that points shows three faces. */
const VIEWPOINT = multiply(turnBy([radians(20), 0, 0]), turnBy([0, radians(-52), 0]));
/** Older than this, an estimate says little about the attitude now. */
const STALE_ESTIMATE = minutes(1);

/** From inertial axes to those of a camera that flies along, with the Earth below. */
function cameraOf({ nadir, heading }: TrueMoment): Quaternion {
  const up = scale(nadir, -1);
  const side = unit(cross(heading, up));
  const [w, x, y, z] = fromAxes(cross(up, side), up, side);
  return multiply(VIEWPOINT, [-w, x, y, z]);
}

function Satellite({ frame, attitude }: { frame: TrueMoment; attitude: Quaternion }): JSX.Element {
  const camera = cameraOf(frame);
  return (
    <svg viewBox="-35 -35 70 70" aria-hidden="true">
      <Cubesat
        sizeM={frame.sizeM}
        pose={multiply(camera, attitude)}
        sun={rotate(camera, frame.sun)}
        nadir={rotate(camera, frame.nadir)}
        litFraction={frame.litFraction}
        hasAntennas={frame.isAntennaOut}
      />
    </svg>
  );
}

function Estimate({ frame }: { frame: TrueMoment }): JSX.Element {
  const { estimate, at } = frame;
  const isStale = estimate !== undefined && at - estimate.at > STALE_ESTIMATE;
  return (
    <figure class={isStale ? 'estimate stale' : 'estimate'} aria-label="Estimated attitude">
      {estimate && <Satellite frame={frame} attitude={estimate.attitude} />}
      <figcaption>
        <strong>Its estimate</strong>
        {!estimate
          ? 'none reported'
          : isStale
            ? `${formatSpan(at - estimate.at)} old`
            : `${estimate.errorDeg.toFixed(1)}° off`}
      </figcaption>
    </figure>
  );
}

/** The true attitude over the Earth's limb, and beside it what the satellite believes. */
export function AttitudeScene({ frames }: Pick<FollowedOrbit, 'frames'>): JSX.Element {
  const frame = truthOf(useStore(frames));
  return (
    <div class="attitude-scene">
      <div class="limb" style={{ opacity: 0.25 + 0.75 * (frame?.litFraction ?? 0) }} />
      {frame && (
        <>
          <figure class="truth" aria-label="True attitude">
            <Satellite frame={frame} attitude={frame.attitude} />
            <figcaption>
              <strong>True</strong>
            </figcaption>
          </figure>
          <Estimate frame={frame} />
        </>
      )}
    </div>
  );
}
