import { Hono } from 'hono';
import { placeOf } from '../../../astro/frames.js';
import { Orbit, type OrbitState } from '../../../astro/orbit.js';
import { findEclipses, findPasses, type Span } from '../../../astro/passes.js';
import { angleApart, normalise, type Quaternion } from '../../../astro/quaternion.js';
import type { Station } from '../../../astro/station.js';
import { litFraction, sunPositionAu } from '../../../astro/sun.js';
import { degrees, scale, unit, type Vector } from '../../../astro/vector.js';
import { InputError, within } from '../../../core/errors.js';
import { days } from '../../../core/time.js';
import type { UnixTime } from '../../../core/utc.js';
import type { Tracking } from '../../../ground/operations.js';
import type { InOrbit } from '../../../spacecraft/mission.js';
import type { ServerContext } from '../context.js';
import type { Estimate, OrbitForecast, OrbitMoment, Point, TrueMoment } from '../orbit-api.js';

const POINTS_TO_AN_ORBIT = 180;
const ORBITS_AHEAD = 2;
const PASSES_AHEAD = days(1);

function pointBeneath(positionKm: Vector, time: UnixTime): Point {
  const { longitudeDeg, latitudeDeg } = placeOf(positionKm, time);
  return [longitudeDeg, latitudeDeg];
}

/** Compares each reported attitude with the truth as it comes, since both move on. */
function followEstimate(
  { operations: { ground, timeline }, recorder }: ServerContext,
  { space, attitudeParameters }: InOrbit,
): () => Estimate | undefined {
  const [w, x, y, z] = within('attitudeParameters', () =>
    (attitudeParameters ?? []).map((name) => ground.reading(name)),
  );
  if (!w || !x || !y || !z) return () => undefined;
  let estimate: Estimate | undefined;
  ground.packets.subscribe(() => {
    if (w.receivedAt !== timeline.now) return;
    const reported: Quaternion = [
      Number(w.value),
      Number(x.value),
      Number(y.value),
      Number(z.value),
    ];
    const attitude = normalise(reported);
    const errorDeg = degrees(angleApart(attitude, space.motion.attitude));
    // Zeros, which say that it has no estimate, have no direction.
    estimate = Number.isNaN(errorDeg) ? undefined : { at: recorder.now, attitude, errorDeg };
  });
  return () => estimate;
}

function momentOf(
  { operations: { start, now }, recorder }: ServerContext,
  station: Station,
  surroundings: OrbitState & { readonly sunAu: Vector },
): OrbitMoment {
  const { positionKm, velocityKmPerS, sunAu } = surroundings;
  const time = start + now;
  return {
    at: recorder.now,
    beneath: pointBeneath(positionKm, time),
    // Any point far along the line to the Sun lies over the same place.
    beneathSun: pointBeneath(scale(sunAu, 1e8), time),
    heightKm: placeOf(positionKm, time).heightKm,
    sun: unit(sunAu),
    nadir: scale(unit(positionKm), -1),
    heading: unit(velocityKmPerS),
    litFraction: litFraction(positionKm, sunAu),
    elevationDeg: station.look(surroundings, time).elevationDeg,
  };
}

function followTruth(context: ServerContext, orbit: InOrbit): () => TrueMoment {
  const { space, station, battery, deployables = [] } = orbit;
  const estimate = followEstimate(context, orbit);
  return () => ({
    ...momentOf(context, station, space.surroundings),
    sizeM: space.sizeM,
    attitude: space.motion.attitude,
    rateRadPerS: space.motion.rateRadPerS,
    deployed: Object.fromEntries(deployables.map((part) => [part.name, part.isDeployed()])),
    isAntennaOut: deployables.some((part) => part.kind === 'antenna' && part.isDeployed()),
    battery: battery && {
      chargePercent: 100 * battery.charge,
      watts: battery.volts * battery.amps,
    },
    estimate: estimate(),
  });
}

function followElements(
  context: ServerContext,
  { elements, station }: Tracking,
): () => OrbitMoment {
  const orbit = new Orbit(elements);
  return () => {
    const time = context.operations.start + context.operations.now;
    return momentOf(context, station, { ...orbit.stateAt(time), sunAu: sunPositionAu(time) });
  };
}

function forecastOf(
  { operations, recorder }: ServerContext,
  { elements, station }: Tracking,
): OrbitForecast {
  const now = operations.start + operations.now;
  // SGP4 keeps state between calls, so the simulator's own orbit is left alone.
  const orbit = new Orbit(elements);
  const { period } = orbit;
  const known = { period, station: { ...station.place, minElevationDeg: station.minElevationDeg } };
  const lead = recorder.now - now;
  const onGroundClock = ({ start, end }: Span): Span => ({ start: start + lead, end: end + lead });
  const start = now - period;
  try {
    const track = Array.from(
      { length: (1 + ORBITS_AHEAD) * POINTS_TO_AN_ORBIT + 1 },
      (_, index) => {
        const time = start + Math.round((index * period) / POINTS_TO_AN_ORBIT);
        return { at: time + lead, beneath: pointBeneath(orbit.stateAt(time).positionKm, time) };
      },
    );
    const eclipses = findEclipses(orbit, { start, end: now + ORBITS_AHEAD * period });
    const passes = findPasses(orbit, station, { start, end: now + PASSES_AHEAD });
    return {
      ...known,
      track,
      eclipses: eclipses.map(onGroundClock),
      passes: passes.map((pass) => ({
        ...onGroundClock(pass),
        maxElevationDeg: pass.atCulmination.elevationDeg,
      })),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...known, track: [], eclipses: [], passes: [], failure: error.message };
  }
}

/** They only look, and so leave the history as it is. A mission without an orbit has none of them. */
export function orbitRoutes(context: ServerContext): Hono {
  const { tracking } = context.operations;
  if (!tracking) return new Hono();
  const truth = context.simulation?.spacecraft.orbit;
  const moment = truth ? followTruth(context, truth) : followElements(context, tracking);
  return new Hono()
    .get('/orbit', (http) => http.json(moment()))
    .get('/orbit/forecast', (http) => http.json(forecastOf(context, tracking)));
}
