import { Hono } from 'hono';
import { placeOf } from '../../../astro/frames.js';
import { Orbit } from '../../../astro/orbit.js';
import { findEclipses, findPasses, type Span } from '../../../astro/passes.js';
import { angleApart, normalise, type Quaternion } from '../../../astro/quaternion.js';
import { degrees, scale, unit, type Vector } from '../../../astro/vector.js';
import { InputError } from '../../../core/errors.js';
import { days } from '../../../core/time.js';
import type { UnixTime } from '../../../core/utc.js';
import { edgesOf } from '../../../sim/space/torques.js';
import type { InOrbit } from '../../../spacecraft/mission.js';
import type { ServerContext } from '../context.js';
import type { Estimate, OrbitForecast, OrbitMoment, Point } from '../orbit-api.js';

const POINTS_TO_AN_ORBIT = 180;
const ORBITS_AHEAD = 2;
const PASSES_AHEAD = days(1);
const DEPLOYED = '.deployed';

function pointBeneath(positionKm: Vector, time: UnixTime): Point {
  const { longitudeDeg, latitudeDeg } = placeOf(positionKm, time);
  return [longitudeDeg, latitudeDeg];
}

/** Compares each report of `qw`, `qx`, `qy` and `qz` with the truth as it comes, since both move on. */
function followEstimate(
  { simulation: { ground, world }, recorder }: ServerContext,
  { space }: InOrbit,
): () => Estimate | undefined {
  const [w, x, y, z] = ['qw', 'qx', 'qy', 'qz'].map((name) =>
    [...ground.readings.values()].find(({ parameter }) => parameter.name === name),
  );
  if (!w || !x || !y || !z) return () => undefined;
  let estimate: Estimate | undefined;
  ground.packets.subscribe(() => {
    if (w.receivedAt !== world.now) return;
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
  { simulation, recorder }: ServerContext,
  { space, station, battery }: InOrbit,
): OrbitMoment {
  const { positionKm, velocityKmPerS, sunAu } = space.surroundings;
  const deployed = [...simulation.world.truth]
    .filter(([name]) => name.endsWith(DEPLOYED))
    .map(([name, truth]) => [name.slice(0, -DEPLOYED.length), truth.read() === true] as const);
  return {
    at: recorder.now,
    beneath: pointBeneath(positionKm, space.time),
    // Any point far along the line to the Sun lies over the same place.
    beneathSun: pointBeneath(scale(sunAu, 1e8), space.time),
    heightKm: space.place.heightKm,
    sizeM: edgesOf(space.structure),
    attitude: space.motion.attitude,
    rateRadPerS: space.motion.rateRadPerS,
    sun: unit(sunAu),
    nadir: scale(unit(positionKm), -1),
    heading: unit(velocityKmPerS),
    litFraction: space.litFraction,
    elevationDeg: space.lookFrom(station).elevationDeg,
    deployed: Object.fromEntries(deployed),
    battery: battery && {
      chargePercent: 100 * battery.charge,
      watts: battery.volts * battery.amps,
    },
  };
}

function forecastOf({ recorder }: ServerContext, { space, station }: InOrbit): OrbitForecast {
  // SGP4 keeps state between calls, so the simulator's own orbit is left alone.
  const orbit = new Orbit(space.orbit.elements);
  const { period } = orbit;
  const known = { period, station: { ...station.place, minElevationDeg: station.minElevationDeg } };
  const lead = recorder.now - space.time;
  const onGroundClock = ({ start, end }: Span): Span => ({ start: start + lead, end: end + lead });
  const start = space.time - period;
  try {
    const track = Array.from(
      { length: (1 + ORBITS_AHEAD) * POINTS_TO_AN_ORBIT + 1 },
      (_, index) => {
        const time = start + Math.round((index * period) / POINTS_TO_AN_ORBIT);
        return { at: time + lead, beneath: pointBeneath(orbit.stateAt(time).positionKm, time) };
      },
    );
    const eclipses = findEclipses(orbit, { start, end: space.time + ORBITS_AHEAD * period });
    const passes = findPasses(orbit, station, { start, end: space.time + PASSES_AHEAD });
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
  const { orbit } = context.simulation.spacecraft;
  if (!orbit) return new Hono();
  const estimate = followEstimate(context, orbit);
  return new Hono()
    .get('/orbit', (http) => http.json({ ...momentOf(context, orbit), estimate: estimate() }))
    .get('/orbit/forecast', (http) => http.json(forecastOf(context, orbit)));
}
