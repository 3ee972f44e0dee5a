import { Argument, Option } from 'commander';
import type { Elements } from '../astro/elements.js';
import { inOrbit } from '../astro/orbit-choice.js';
import { InputError, quote, within } from '../core/errors.js';
import { DEFAULT_SEED } from '../core/random.js';
import { formatDuration, type Microseconds, parseDuration } from '../core/time.js';
import { parseUtc, type UnixTime } from '../core/utc.js';
import type { GroundMission } from '../ground/operations.js';
import { openSheet } from '../host/sheet-file.js';
import type { StateFolder } from '../host/state/state-folder.js';
import { DEFAULT_MISSION } from '../missions/built-in.js';
import type { Mission } from '../spacecraft/mission.js';
import { type MonitorSheet, readMonitorSheet } from '../ground/sheets/monitor-sheet.js';
import { withPages } from '../ground/sheets/sheet.js';
import type { Simulation } from '../spacecraft/simulation.js';
import { findMission } from './find-mission.js';
import { noteUnloadedMonitors } from './firmware-notes.js';
import { loadOrbit, type OrbitOptions } from './orbit-options.js';
import { note } from './output.js';
import { loadSecurity, type RadioOptions } from './radio-options.js';

export function examples(...commands: readonly string[]): string {
  return `\nExample${commands.length > 1 ? 's' : ''}:\n${commands.map((each) => `  flatsat ${each}`).join('\n')}`;
}

/** An option whose value is read by `parse`, and whose errors name the flag. */
export function parsedOption(
  flags: string,
  about: string,
  parse: (text: string) => unknown,
): Option {
  const option = new Option(flags, about);
  return option.argParser((text) => within(option.long ?? flags, () => parse(text)));
}

export function repeatableOption(flags: string, about: string): Option {
  return new Option(flags, `${about} (repeatable)`).argParser((text, earlier?: string[]) => [
    ...(earlier ?? []),
    text,
  ]);
}

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InputError(`${quote(text)} is not a whole number from ${least} to ${most}`);
  };

export const missionArgument = (): Argument =>
  new Argument('[mission]', 'see "flatsat missions"; or the path of your own').default(
    DEFAULT_MISSION,
  );
export const jsonOption = (): Option => new Option('--json', 'print JSON, for programs');
export const seedOption = (): Option =>
  parsedOption('--seed <n>', 'one seed gives one history', wholeNumber(0, 2 ** 32 - 1)).default(
    DEFAULT_SEED,
  );
export const monitorsOption = (): Option =>
  new Option(
    '--monitors <sheet>',
    'a CSV or XLSX file, or the name of one of the mission’s sheets',
  );
export const startOption = (
  about = 'the date at time zero (default: 2027-01-01T00:00:00Z)',
): Option => parsedOption('--start <time>', about, parseUtc);
export const skipOption = (about = 'fly this long first'): Option =>
  parsedOption('--skip <duration>', about, parseDuration);
export const stateOption = (): Option =>
  new Option('--state <dir>', 'keep the memories in this folder, and go on from what it holds');
export const firmwareOption = (): Option =>
  repeatableOption('--firmware <node=file>', 'that node runs this ELF, Intel HEX or binary file');
export const injectOption = (): Option =>
  repeatableOption('--inject <fault>', '"FAULT [k=v …] @ TIME"; see "flatsat faults"');

export async function loadMonitors(
  mission: GroundMission,
  sheet: string | undefined,
): Promise<MonitorSheet | undefined> {
  if (sheet === undefined) return undefined;
  const monitors = readMonitorSheet(await openSheet(sheet, mission.monitorSheets), mission);
  if (monitors.pages?.length) note(`monitors: ${withPages(monitors.source, monitors.pages)}`);
  return monitors;
}

/** What `run` and `sim` have in common. */
export interface FlightOptions extends OrbitOptions, RadioOptions {
  readonly seed: number;
  readonly monitors?: string;
  readonly start?: UnixTime;
  /** The date at time zero without `start`, unless the state folder has got further. */
  readonly defaultStart?: UnixTime;
  /** The orbit without `tle`. */
  readonly elements?: Elements;
  readonly state?: string;
  readonly firmware?: readonly string[];
  readonly inject?: readonly string[];
  readonly isCommissioned?: boolean;
  /** Changes the mission before it is built, as leaving a node out does. */
  readonly adapt?: (mission: Mission) => Mission;
  readonly json?: boolean;
}

/** Holds the folder until the process ends. Its code is loaded only here, since that takes a while. */
async function openStateFolder(path: string, mission: Mission): Promise<StateFolder> {
  const { StateFolder } = await import('../host/state/state-folder.js');
  const folder = new StateFolder(path, mission.name, note);
  process.once('exit', () => folder.close());
  return folder;
}

/** A mission at time zero, with the faults of `--inject` waiting for their times before `end`. */
export async function prepareFlight(
  missionName: string,
  options: FlightOptions,
  end: Microseconds,
): Promise<Simulation> {
  const found = await findMission(missionName, options.firmware);
  const mission = options.adapt?.(found) ?? found;
  const monitors = await loadMonitors(mission, options.monitors);
  const radioSecurity = await loadSecurity(options);
  const { seed, state, defaultStart } = options;
  const folder = state === undefined ? undefined : await openStateFolder(state, mission);
  const isResumed = options.start === undefined;
  const wanted = options.start ?? folder?.resumeAt(defaultStart) ?? defaultStart;
  const orbit = await loadOrbit(mission, options, { start: wanted, duration: end });
  const elements = orbit.elements ?? options.elements ?? (isResumed ? folder?.elements : undefined);
  // Loaded only here, since a real satellite's station shares these options.
  const { simulate } = await import('../missions/simulate.js');
  const simulation = await simulate(mission, {
    seed,
    ...inOrbit({ ...orbit, elements }),
    monitors,
    radioSecurity,
    isCommissioned: options.isCommissioned,
    isRadioOnly: options.radioOnly,
  });
  noteUnloadedMonitors(mission, simulation.monitors);
  for (const text of options.inject ?? []) {
    within(`--inject ${quote(text)}`, () => {
      const [fault = '', time = '0', ...more] = text.split('@');
      const at = parseDuration(time);
      if (more.length > 0) throw new InputError('there is more than one "@"');
      if (at > end) throw new InputError(`the run ends before then, at ${formatDuration(end)}`);
      simulation.inject(fault, at);
    });
  }
  folder?.attach(simulation.world, {
    resumesClocks: isResumed,
    elements: simulation.spacecraft.orbit?.space.orbit.elements,
  });
  return simulation;
}
