import type { Command } from 'commander';
import { inOrbit } from '../astro/orbit-choice.js';
import { days, durationWithin, type Microseconds, minutes } from '../core/time.js';
import type { UnixTime } from '../core/utc.js';
import { openSheet } from '../host/sheet-file.js';
import type { ExaminerOptions } from '../verify/fmea/examiner.js';
import { Judge } from '../verify/judge/judge.js';
import type { Mission } from '../spacecraft/mission.js';
import { readMonitorSheet } from '../ground/sheets/monitor-sheet.js';
import { Simulation } from '../spacecraft/simulation.js';
import { jobsOption } from './campaign-options.js';
import { findMission } from './find-mission.js';
import { noteUnloadedMonitors } from './firmware-notes.js';
import { lcovOption, type LcovOptions, prepareLcov } from './firmware-report.js';
import {
  firmwareOption,
  jsonOption,
  missionArgument,
  monitorsOption,
  parsedOption,
  seedOption,
  startOption,
} from './options.js';
import { loadOrbit, type OrbitOptions, withOrbitOptions } from './orbit-options.js';
import type { RowJob } from './pool-process.js';

export interface JudgeFlags extends OrbitOptions, LcovOptions {
  readonly start?: UnixTime;
  readonly seed: number;
  readonly monitors?: string;
  readonly firmware?: readonly string[];
  readonly watch?: Microseconds;
  readonly strict?: boolean;
  readonly jobs: number;
  readonly json?: boolean;
}

/** What `verify` and `fmea` share. */
export const withJudgeOptions = (command: Command): Command =>
  withOrbitOptions(command)
    .addOption(startOption())
    .addArgument(missionArgument())
    .addOption(monitorsOption())
    .addOption(firmwareOption())
    .addOption(
      parsedOption(
        '--watch <duration>',
        'for a fault that lasts (default: through an eclipse, a pass and the recovery times)',
        durationWithin(minutes(1), days(30)),
      ),
    )
    .option('--strict', 'set the mission’s waivers aside')
    .addOption(lcovOption())
    .addOption(jobsOption())
    .addOption(seedOption())
    .addOption(jsonOption());

interface Prepared {
  readonly mission: Mission;
  readonly options: ExaminerOptions;
  /** The same, fit to be sent to other processes. */
  readonly work: Omit<RowJob, 'kind' | 'failure'> & { readonly jobs: number };
  readonly writeLcov: ReturnType<typeof prepareLcov>;
}

/** Refuses what is wrong with the mission or its monitors before any process is started. */
export async function prepareJudge(place: string, flags: JudgeFlags): Promise<Prepared> {
  const { seed, watch, strict: isStrict, jobs, firmware } = flags;
  const mission = await findMission(place, firmware);
  const sheet =
    flags.monitors === undefined
      ? undefined
      : await openSheet(flags.monitors, mission.monitorSheets);
  const shared = { seed, watch, isStrict };
  const orbit = await loadOrbit(mission, flags, { start: flags.start });
  const options = {
    ...shared,
    ...inOrbit(orbit),
    monitors: sheet && readMonitorSheet(sheet, mission),
  };
  const specimen = new Simulation(mission, options);
  new Judge(specimen);
  noteUnloadedMonitors(mission, specimen.monitors);
  return {
    mission,
    options,
    work: { mission: place, firmware, options: shared, orbit, sheet, jobs },
    writeLcov: prepareLcov(flags, () => specimen.world),
  };
}
