import { toHex } from '../../src/core/bytes.js';
import { seconds } from '../../src/core/time.js';
import { formatUtc, parseUtc } from '../../src/core/utc.js';
import { simulate } from '../../src/missions/simulate.js';
import { parseScriptText } from '../../src/upsat-bus/data/script-text.js';
import { encodeScript } from '../../src/upsat-bus/data/script.js';
import { upsat } from '../../src/missions/upsat/index.js';
import { ask } from './rig.js';

/** UPSat, deployed, with all nodes past their idle time. */
export async function flying(options) {
  const sat = await simulate(upsat, { isCommissioned: true, ...options });
  sat.run('10s');
  return sat;
}

/** From this start, the satellite passes over its station after 13 minutes. */
export const BEFORE_A_PASS = { start: parseUtc('2027-01-01T11:55:00Z') };

/** Flies on into the next pass, and pulls the umbilical. */
export function toRadio(sat) {
  while (sat.truth('station.elevation') < 7) sat.run('10s');
  sat.inject('umbilical.cut');
}

/** The true date, `count` whole seconds from the present one. */
export const dateIn = (sat, count) =>
  sat.world.start + seconds(Math.floor(sat.now / seconds(1)) + count);

/** A script that is in force already, and runs `lines` as S1 at each of `times`. */
export function scriptFor(times, lines, head = 'start 2020-01-01') {
  const table = times.map((time) => `at ${formatUtc(time).slice(11, 19)} run S1`);
  return toHex(encodeScript(parseScriptText([head, ...table, 'S1:', ...lines].join('\n'))));
}

export const catalogue = (sat) => ask(sat, 'reportCatalogue')[0];

/** The contents, in hex. */
export const download = (sat, store, file = 1, count = 1) =>
  ask(sat, 'downloadFiles', { store, file, count })[0].files.map(({ content }) => content);
