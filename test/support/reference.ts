import { expect } from 'vitest';
import { seconds, toMicroseconds, toSeconds } from '../../src/core/time.js';
import { reference } from '../../src/missions/reference/index.js';
import { simulate } from '../../src/missions/simulate.js';
import { followHappenings } from '../../src/verify/happenings.js';
import { readMonitorSheet } from '../../src/ground/sheets/monitor-sheet.js';
import { csvSheet } from '../../src/ground/sheets/sheet.js';
import { ask, isOn } from './rig.js';

export const COMPUTERS = ['obc-a', 'eps', 'adcs', 'comms', 'payload'];
/** In watts, as required of nominal mode. */
export const LOADS = { adcs: 1.1, comms: 0.85, eps: 0.99, obc: 0.12, payload: 0.25 };

const standard = reference.monitorSheets.standard.trim().split('\n');
const sheetOf = (lines) => readMonitorSheet(csvSheet(lines.join('\n'), 'monitors.csv'), reference);
export const noMonitors = () => sheetOf(standard.slice(0, 1));
export const monitorsWithout = (...ids) =>
  sheetOf(standard.filter((line) => !ids.includes(parseInt(line))));

// Reading the sheet is most of the cost of a new satellite.
const monitors = sheetOf(standard);

export const ejected = (options) => simulate(reference, { monitors, ...options });

/** In nominal mode, with the antennas out. */
export async function commissioned(options) {
  const sat = await ejected({ ...options, isCommissioned: true });
  sat.run('20s');
  return sat;
}

/** The actions and resets from now on. */
export function interventions(sat) {
  const texts = [];
  followHappenings(sat, ({ kind, text }) => {
    if (kind === 'action' || kind === 'reset') texts.push(text);
  });
  return texts;
}

/** Calls `look` at each step of `duration`. */
export function sample(sat, duration, look, step = seconds(5)) {
  for (const end = sat.now + toMicroseconds(duration); sat.now < end;) {
    sat.run(step);
    look();
  }
}

/** The least and the most that a truth is in that time. */
export function rangeOf(sat, duration, name) {
  const range = { least: Infinity, most: -Infinity };
  sample(sat, duration, () => {
    range.least = Math.min(range.least, sat.truth(name));
    range.most = Math.max(range.most, sat.truth(name));
  });
  return range;
}

/** Seconds until `condition` holds; infinite if it does not within `limit`. */
export function timeUntil(sat, condition, limit) {
  const from = sat.now;
  return sat.runUntil(condition, limit) ? toSeconds(sat.now - from) : Infinity;
}

export const modeOf = (sat) => sat.spacecraft.mode();
export const clockErrorSeconds = ({ world }, node) =>
  toSeconds(world.clocks.get(node).now() - world.start - world.now);

/** Commands a mode, and waits until all nodes have heard of it. */
export function setMode(sat, mode) {
  ask(sat, 'obc.setMode', { mode });
  sat.run('2s');
}

export const payloadFiles = (sat) =>
  ask(sat, 'payload.reportCatalogue', { repository: '/' })
    .flatMap(({ entries }) => entries)
    .filter(({ isDirectory }) => !isDirectory);

const SHED = ['gps', 'payload', 'adcs', 'comms'];

/** Each change of a load or of the mode, with the true charge at the time. */
export function changesUntil(sat, isDone) {
  const states = () => [
    ...SHED.map((name) => `${name} ${isOn(sat, name) ? 'on' : 'off'}`),
    modeOf(sat),
  ];
  const changes = {};
  let before = states();
  while (!isDone() && sat.now < seconds(50_000)) {
    sat.run('1s');
    const now = states();
    for (const state of now.filter((each) => !before.includes(each))) {
      expect(changes, 'it must not chatter').not.toHaveProperty([state]);
      changes[state] = sat.truth('battery.charge');
    }
    before = now;
  }
  return changes;
}

export const near = (percent) => expect.toSatisfy((charge) => Math.abs(charge - percent) < 2);
