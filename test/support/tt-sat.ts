import { sunSynchronous } from '../../src/astro/elements.js';
import { Orbit } from '../../src/astro/orbit.js';
import { findPasses } from '../../src/astro/passes.js';
import { days } from '../../src/core/time.js';
import { parseUtc } from '../../src/core/utc.js';
import { simulate } from '../../src/missions/simulate.js';
import { ttSat } from '../../src/missions/tt-sat/index.js';
import { links } from '../../src/upsat-bus/links.js';

/** Deployed, and in nominal mode. */
export async function flying(options) {
  const sat = await simulate(ttSat, { isCommissioned: true, ...options });
  sat.run('20s');
  return sat;
}

export const valueOf = (sat, name) => sat.ground.reading(name)?.value;

export const resetsOf = (sat) => sat.resets.map(({ node, cause }) => `${node} ${cause}`);

/** Gives what the EPS has since written to its debug UART. */
export function listenToDebug(sat) {
  let text = '';
  sat.world.lines.get('eps-debug').far.received.subscribe((bytes) => {
    text += Buffer.from(bytes).toString();
  });
  return () => text;
}

/** Just risen over its station, with the umbilical pulled. */
export async function flyingInAPass() {
  const epoch = parseUtc('2027-01-01');
  const elements = sunSynchronous(epoch, { altitudeKm: 450 });
  const [pass] = findPasses(new Orbit(elements), links.station, {
    start: epoch,
    end: epoch + days(1),
  });
  return flying({ elements, start: pass.start, isRadioOnly: true });
}
