import { seconds } from '../../src/core/time.js';
import { verify } from '../../src/verify/fmea/verify.js';
import { readFailureSheet } from '../../src/verify/sheets/fmea-sheet.js';
import { csvSheet } from '../../src/ground/sheets/sheet.js';

export const injectAt = (at, text) => ({ at: seconds(at), verb: 'inject', text });

/** An FMEA from rows that give only the cells that matter. */
export function fmeaFrom(mission, ...rows) {
  const usual = { 'failure mode': '', 'detect within': '', 'recover within': '1 min', expect: '' };
  const whole = rows.map((row, index) => ({ id: `X-${index + 1}`, inject: '', ...usual, ...row }));
  const headings = [...new Set(whole.flatMap(Object.keys))];
  const line = (cells) => cells.map((cell = '') => `"${cell.replaceAll('"', '""')}"`).join();
  const text = [headings, ...whole.map((row) => headings.map((each) => row[each]))].map(line);
  return readFailureSheet(csvSheet(text.join('\n'), 'fmea.csv'), mission);
}

export const trialOf = (mission, row, options = {}) =>
  verify(mission, { ...options, failures: fmeaFrom(mission, row) }).trials[0];

export const withPlan = (mission, plan) => ({
  ...mission,
  campaign: { ...mission.campaign, ...plan },
});

/** The mission with its first monitor sheet changed, line by line. */
export function withMonitors(mission, change) {
  const [[name, text]] = Object.entries(mission.monitorSheets);
  const [header, ...rows] = text.trim().split('\n');
  return { ...mission, monitorSheets: { [name]: [header, ...change(rows)].join('\n') } };
}

export const withoutActions = (mission) =>
  withMonitors(mission, (rows) => rows.map((row) => row.replace(/[^,]*$/, '')));

export const HOSTILE = '=HYPERLINK("x",1+1)&"<script>"';

/** The mission with one more fault, whose description a spreadsheet or a browser might run. */
export const withHostileText = (mission) => ({
  ...mission,
  build(world, setup) {
    world.addPart({ name: 'odd', kind: 'device', about: '' }).addFault('one', { about: HOSTILE });
    return mission.build(world, setup);
  },
});
