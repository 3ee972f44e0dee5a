import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { type Command, Option } from 'commander';
import { matchName, within } from '../core/errors.js';
import type { Microseconds } from '../core/time.js';
import { readInput } from '../host/files.js';
import { decodeText } from '../host/text.js';
import type { FirmwareSwap, Scenario } from '../verify/campaign/scenario.js';
import { stageScenario } from '../verify/judge/stage.js';
import type { Simulation } from '../spacecraft/simulation.js';
import { parseSwap, sha256Of } from './firmware-options.js';
import { type FlightOptions, prepareFlight } from './options.js';
import { note } from './output.js';

const LARGEST_SCENARIO_BYTES = 2 ** 20;

export interface ScenarioOptions extends FlightOptions {
  readonly scenario?: string;
}

interface Replay {
  readonly scenario: Scenario;
  /** The flight at time zero, with the steps waiting for their times. */
  prepare(end: Microseconds): Promise<Simulation>;
}

export const scenarioOption = (): Option =>
  new Option(
    '--scenario <file>',
    'replay a YAML scenario; a mission, --seed, --monitors, --firmware or orbit given here replaces its own',
  );

/** A path in a scenario counts from the scenario's folder, so that the two can move together. */
export function pathFromScenario(folder: string, path: string): string {
  const from = relative(folder, path).replaceAll(sep, '/');
  return from.startsWith('../') || isAbsolute(from) ? from : `./${from}`;
}

function pathOf(file: string, nameOrPath: string): string {
  const path = join(dirname(file), nameOrPath);
  // A dot does not make a path: a user's mission may call a sheet of its own "monitors.csv".
  const isPath = /[/\\]/.test(nameOrPath) || (nameOrPath.includes('.') && existsSync(path));
  if (!isPath || isAbsolute(nameOrPath)) return nameOrPath;
  return path.startsWith('.') || isAbsolute(path) ? path : `./${path}`;
}

/**
 * The scenario's firmware, but for the nodes that `--firmware` names. A file that has changed is
 * still flown, since that is how a cure is tried.
 */
async function swapsOf(
  file: string,
  recorded: readonly FirmwareSwap[] = [],
  given: readonly string[] = [],
): Promise<string[]> {
  const replaced = given.map((swap) => parseSwap(swap).node);
  const swaps = [...given];
  for (const { node, file: name, sha256 } of recorded) {
    if (matchName(node, replaced) !== undefined) continue;
    const path = isAbsolute(name) ? name : join(dirname(file), name);
    const found = await sha256Of(path).catch((error: unknown) =>
      within(`the firmware of ${node}`, () => {
        throw error;
      }),
    );
    if (sha256 !== undefined && found !== sha256)
      note(`${path} has changed since ${file} was written, so this may be another flight`);
    swaps.push(`${node}=${path}`);
  }
  return swaps;
}

/** Nothing without `--scenario`. */
export async function loadScenario(
  options: ScenarioOptions,
  command: Command,
): Promise<Replay | undefined> {
  const { scenario: file } = options;
  if (file === undefined) return undefined;
  // Loaded only now, since YAML would slow the start of every flight.
  const { readScenario } = await import('../verify/campaign/read-scenario.js');
  const scenario = readScenario(decodeText(await readInput(file, LARGEST_SCENARIO_BYTES)), file);
  const { mission, monitors, isCommissioned, steps } = scenario;
  const flight: FlightOptions = {
    ...options,
    seed: command.getOptionValueSource('seed') === 'cli' ? options.seed : scenario.seed,
    monitors: options.monitors ?? (monitors && pathOf(file, monitors)),
    isCommissioned: options.isCommissioned ?? isCommissioned,
    station: options.station ?? scenario.station,
    elements: scenario.elements,
    // Another orbit has its own epoch.
    start:
      options.start ??
      (options.tle === undefined ? (scenario.start ?? scenario.elements?.epoch) : undefined),
  };
  return {
    scenario,
    async prepare(end) {
      const name = command.args[0] ?? pathOf(file, mission);
      const simulation = await swapsOf(file, scenario.firmware, options.firmware)
        .then((firmware) => prepareFlight(name, { ...flight, firmware }, end))
        .catch((error: unknown) =>
          within(`replaying ${file}`, () => {
            throw error;
          }),
        );
      stageScenario(simulation, steps);
      return simulation;
    },
  };
}
