import { InputError } from '../../core/errors.js';
import { minutes } from '../../core/time.js';
import type { CampaignPlan, Flight, Probe, Waiver } from '../campaign-plan.js';
import { KEEPS_POWER } from '../invariant-checks.js';
import type { Invariant } from '../invariants.js';
import type { AssembledNode } from './assemble.js';
import type { Contribution } from './contribution.js';
import { findRepeated, type Outline } from './outline.js';
import { OWN_CODE } from './define-part.js';

export const MONITOR_HEADER = 'id,parameter,valid when,interval,repetitions,nominal,event,action';
export const FMEA_HEADER = 'id,failure mode,inject,detect within,recover within,expect';

/** Far from the ids that a team would count up to. */
const FIRST_MONITOR_ID = 10_000;
/** A run is the silence after ejection, and as long again. */
const IN_ORBIT: CampaignPlan = {
  duration: minutes(60),
  faults: {
    'body.tumble': { args: { rate: [0, 20] } },
    'thermal.cold-soak': { args: { to: [1, 10] } },
  },
};

const rowsOf = ({ contributions }: AssembledNode, sheet: 'monitors' | 'fmea'): string[] =>
  contributions.flatMap((each) => each[sheet] ?? []);

const csvOf = (header: string, rows: readonly string[]): string | undefined =>
  rows.length === 0 ? undefined : `${[header, ...rows].join('\n')}\n`;

/** The parts' rows of the monitor sheet, as CSV. */
export function partMonitorsOf(nodes: readonly AssembledNode[]): string | undefined {
  const rows = nodes.flatMap((node) =>
    rowsOf(node, 'monitors').map((row, index) => {
      const id = FIRST_MONITOR_ID + 1000 * nodes.indexOf(node) + index;
      return `${id},${node.name}.${row}`;
    }),
  );
  return csvOf(MONITOR_HEADER, rows);
}

/** The parts' rows of the FMEA, as CSV. */
export function partFmeaOf(nodes: readonly AssembledNode[]): string | undefined {
  const rows = nodes.flatMap((node) =>
    rowsOf(node, 'fmea').map((row, index) => `${node.name}-${index + 1},${row}`),
  );
  return csvOf(FMEA_HEADER, rows);
}

function waiversOf(nodes: readonly AssembledNode[], hasRadio: boolean): Waiver[] {
  const all = nodes.flatMap(({ contributions }) => contributions);
  // A part may name what only other spacecraft have. In a node's own waiver, that is a mistake to be found.
  const own = nodes.flatMap(
    ({ parts, contributions }) =>
      contributions[parts.findIndex(({ name }) => name === OWN_CODE)]?.waivers ?? [],
  );
  const names = all.flatMap(({ invariants, judged }) => Object.keys({ ...invariants, ...judged }));
  const twice = findRepeated(names);
  if (twice !== undefined) throw new InputError(`two parts have the invariant ${twice}`);
  const known = new Set([...names, 'takes-commands', ...(hasRadio ? ['keeps-its-link'] : [])]);
  return all
    .flatMap(({ waivers = [] }) => waivers)
    .map((waiver) => ({
      ...waiver,
      breaks: [...new Set(waiver.breaks)].filter((name) => known.has(name) || own.includes(waiver)),
    }))
    .filter(({ after, breaks }) => after.length > 0 && breaks.length > 0);
}

function probeOf({ hub, eps = hub, declaration }: Outline, all: readonly Contribution[]): Probe {
  const usual: Probe = {
    commands: [...new Set([hub, eps])].map(({ name }) => `${name}.ping`),
    within: minutes(declaration.orbit ? 2 : 1),
    ...(declaration.power && { needs: KEEPS_POWER }),
  };
  return all.reduce((probe, { campaign }) => ({ ...probe, ...campaign?.probe }), usual);
}

/** What the judge is told: that of all parts, and then the team's own. */
export function campaignOf(outline: Outline, nodes: readonly AssembledNode[]): CampaignPlan {
  const { campaign: own = {}, waivers = [], orbit } = outline.declaration;
  const all = nodes.flatMap(({ contributions }) => contributions);
  const plans = [orbit ? IN_ORBIT : {}, ...all.map(({ campaign = {} }) => campaign), own];
  const judged = all.flatMap((each) => Object.entries(each.judged ?? {}));
  const hasRadio = all.some(({ callsigns }) => callsigns);
  return {
    duration: own.duration ?? (orbit && IN_ORBIT.duration),
    faults: Object.fromEntries(plans.flatMap(({ faults = {} }) => Object.entries(faults))),
    commands: plans.flatMap(({ commands = [] }) => commands),
    activities: Object.fromEntries(
      plans.flatMap(({ activities = {} }) => Object.entries(activities)),
    ),
    probe: own.probe ?? probeOf(outline, all),
    invariants: (flight: Flight): Invariant[] => [
      ...judged.map(([name, make]) => ({ ...make(flight), name })),
      ...(own.invariants?.(flight) ?? []),
    ],
    limits: [...waiversOf(nodes, hasRadio), ...waivers],
  };
}
