import type { Command } from 'commander';
import { inOrbit } from '../astro/orbit-choice.js';
import { days, durationWithin, formatDuration, type Microseconds } from '../core/time.js';
import { formatUtc, type UnixTime } from '../core/utc.js';
import { checkOutputs } from '../host/files.js';
import type { Mission } from '../spacecraft/mission.js';
import type { SimulationOptions } from '../spacecraft/simulation.js';
import { findMission } from './find-mission.js';
import { jsonOption, missionArgument, parsedOption, seedOption, startOption } from './options.js';
import { loadOrbit, type OrbitOptions, withOrbitOptions } from './orbit-options.js';
import { note } from './output.js';
import { rounded } from './quantities.js';

const LONGEST_FLIGHT_DAYS = 30;

export interface BudgetOptions extends OrbitOptions {
  readonly for: Microseconds;
  readonly seed: number;
  readonly start?: UnixTime;
  readonly report?: string;
  readonly json?: boolean;
}

/** What the budgets that are measured in orbit share. */
export const withBudgetOptions = (command: Command, usualDays: number): Command =>
  withOrbitOptions(command)
    .addArgument(missionArgument())
    .addOption(
      parsedOption(
        '--for <duration>',
        `from one orbit to ${LONGEST_FLIGHT_DAYS} d`,
        durationWithin(0, days(LONGEST_FLIGHT_DAYS)),
      ).default(days(usualDays), `${usualDays}d`),
    )
    .addOption(seedOption())
    .addOption(startOption('the date to fly on, UTC; with --tle, its epoch unless given'))
    .option('--report <file.html>', 'write a page with the table and plots')
    .addOption(jsonOption());

/** The mission, and how to start it with deployment and detumbling over. */
export async function prepareBudget(
  missionName: string,
  options: BudgetOptions,
): Promise<{ mission: Mission; flight: SimulationOptions }> {
  const { seed, tle, start } = options;
  checkOutputs({ '--report': options.report }, [missionName, tle]);
  const mission = await findMission(missionName);
  const orbit = await loadOrbit(mission, options, { start, duration: options.for });
  if (process.stderr.isTTY) note(`Flying ${mission.name} for ${formatDuration(options.for)}`);
  return { mission, flight: { seed, ...inOrbit(orbit), isCommissioned: true } };
}

/** With each `start` as UTC, and no more digits than the models know. */
export function budgetJson(study: object): unknown {
  return JSON.parse(JSON.stringify(study), (key, value: unknown) => {
    if (typeof value !== 'number') return value;
    return key === 'start' ? formatUtc(value) : rounded(value, 3);
  });
}
