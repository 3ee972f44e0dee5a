import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Command } from 'commander';
import { concatBytes } from '../../core/bytes.js';
import { InputError } from '../../core/errors.js';
import { formatDuration, hours, type Microseconds, parseDuration } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { firmwareUsage } from '../../sim/cortex-m/inside/usage.js';
import { followOnBoard } from '../../verify/happenings.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { summarise } from '../../spacecraft/summary.js';
import {
  firmwareLines,
  lcovOption,
  type LcovOptions,
  placeStory,
  prepareLcov,
} from '../firmware-report.js';
import { gdbOption, type GdbOptions, serveGdb } from '../gdb-option.js';
import {
  examples,
  firmwareOption,
  injectOption,
  jsonOption,
  missionArgument,
  monitorsOption,
  parsedOption,
  prepareFlight,
  seedOption,
  startOption,
  stateOption,
} from '../options.js';
import { satelliteOption, tleOption, stationOption } from '../orbit-options.js';
import { EXIT, note, paint, printJson, printLines } from '../output.js';
import { withRadioOptions } from '../radio-options.js';
import { loadScenario, scenarioOption, type ScenarioOptions } from '../scenario-options.js';
import { onStopSignal } from '../signals.js';
import { startTrace, type TraceOptions, withTraceOptions } from '../trace-options.js';
import { formatHappening, keyParameterTable } from '../views.js';

const SLICE = hours(1);
const MOST_LINES = 200;

interface Options extends ScenarioOptions, TraceOptions, GdbOptions, LcovOptions {
  readonly for?: Microseconds;
  readonly out?: string;
  readonly commissioned?: boolean;
}

/** Returns what writes out the packets that have come since it was last called. */
function recordTelemetry({ ground }: Simulation, path: string): () => void {
  const packets: Uint8Array[] = [];
  writeOutput(path, '');
  ground.packets.subscribe(({ bytes }) => packets.push(bytes));
  return () => writeOutput(path, concatBytes(packets.splice(0)), { append: true });
}

function printOutcome(simulation: Simulation, story: readonly Happening[], untold: number): void {
  const { mission, world, spacecraft, violations, resets, traceHash } = simulation;
  printLines([
    ...placeStory(world, story).map((happening) => formatHappening(happening)),
    ...(untold > 0 ? [`and ${untold} more`] : []),
    '',
    ...keyParameterTable(simulation),
    '',
    ...firmwareLines(firmwareUsage(world)),
    `${mission.name} flew for ${formatDuration(world.now)}, and ends in mode ${spacecraft.mode()}. Seed ${world.seed}, trace ${traceHash}.`,
    ...simulation.invariants.lapsing.map(({ invariant, detail }) =>
      paint(`Undecided: ${invariant.name} has time left to recover, but ${detail}.`, 'yellow'),
    ),
    paint(
      `Resets: ${resets.length}. Broken invariants: ${violations.length}.`,
      violations.length > 0 ? 'red' : 'green',
    ),
  ]);
}

async function run(missionName: string, given: Options, command: Command): Promise<void> {
  const options = { ...given, isCommissioned: given.commissioned };
  const { trace, out, monitors, tle, radioKey, scenario } = options;
  const [telemetryFile, summaryFile] = ['telemetry.bin', 'summary.json'].map((name) =>
    out === undefined ? undefined : join(out, name),
  );
  checkOutputs(
    {
      '--trace': trace,
      '--out (packets)': telemetryFile,
      '--out (summary)': summaryFile,
      '--lcov': options.lcov,
    },
    [monitors, tle, radioKey, scenario],
  );
  const replay = await loadScenario(options, command);
  const end = options.for ?? replay?.scenario.duration;
  if (end === undefined) throw new InputError('give --for <duration>, or --scenario <file>');
  const simulation = await (replay?.prepare(end) ?? prepareFlight(missionName, options, end));
  const writeLcov = prepareLcov(options, () => simulation.world);
  const closeTrace = startTrace(simulation, options, end);
  const flush =
    telemetryFile === undefined ? undefined : recordTelemetry(simulation, telemetryFile);
  const story: Happening[] = [];
  let untold = 0;
  followOnBoard(simulation, (happening) => {
    if (story.length < MOST_LINES) story.push(happening);
    else untold++;
  });
  const endGdb = await serveGdb(simulation.world, options);
  let stopAt = end;
  onStopSignal(() => (stopAt = simulation.now));
  do {
    simulation.run(Math.min(SLICE, end - simulation.now));
    flush?.();
    const progress = simulation.now < end ? `${Math.floor((100 * simulation.now) / end)} %` : '';
    if (process.stderr.isTTY) process.stderr.write(`\r${progress}\x1b[K`);
    // A signal is heard only between turns of the event loop.
    await setImmediate();
  } while (simulation.now < stopAt);
  if (stopAt < end) note(`stopped after ${formatDuration(stopAt)}`);
  closeTrace?.();
  await endGdb?.();

  const summary = summarise(simulation);
  if (options.json === true) printJson(summary);
  else printOutcome(simulation, story, untold);
  if (summaryFile !== undefined)
    writeOutput(summaryFile, `${JSON.stringify(summary, undefined, 2)}\n`);
  writeLcov?.(summary.firmware);
  if (summary.violations.length > 0) process.exitCode = EXIT.finding;
  else if (stopAt < end) process.exitCode = EXIT.interrupted;
}

export function addSim(program: Command): void {
  withTraceOptions(withRadioOptions(program.command('sim')))
    .addArgument(missionArgument())
    .addOption(
      parsedOption('--for <duration>', 'how long to fly, as in 90s, 3h or 2d', parseDuration),
    )
    .addOption(scenarioOption())
    .addOption(injectOption())
    .addOption(firmwareOption())
    .addOption(monitorsOption())
    .addOption(seedOption())
    .option('--commissioned', 'start with deployment and detumbling over')
    .addOption(
      startOption(
        'the date at time zero (default: where --state left off, the epoch of --tle, or 2027-01-01)',
      ),
    )
    .addOption(tleOption())
    .addOption(satelliteOption())
    .addOption(stationOption())
    .addOption(stateOption())
    .option('--out <dir>', 'write summary.json, and every packet to telemetry.bin')
    .addOption(lcovOption())
    .addOption(gdbOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        `sim --for 1h --inject 'sensor1.offset by=-30 @ 10min'`,
        'sim --scenario campaign-results/fdir-bench-7.yaml',
        'sim --for 1h --state bench',
        'sim reference --for 1d --tle iss.txt',
        'sim reference --for 10min --trace flight.json',
      ),
    )
    .action(run);
}
