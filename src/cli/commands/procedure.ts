import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, within } from '../../core/errors.js';
import { type Microseconds, seconds, toMicroseconds } from '../../core/time.js';
import type { Procedure } from '../../ground/procedure/procedure.js';
import type { StepResult } from '../../ground/procedure/procedure-run.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { Pacer } from '../../host/pacer.js';
import { BUILT_IN } from '../../missions/built-in.js';
import { FlownProcedure, LONGEST_PROCEDURE, tallySteps } from '../../verify/procedures.js';
import { procedureJunit } from '../../verify/reports/junit.js';
import { procedureHtml } from '../../verify/reports/procedure.js';
import { inSeconds } from '../../verify/fmea/trial.js';
import {
  examples,
  type FlightOptions,
  injectOption,
  jsonOption,
  monitorsOption,
  prepareFlight,
  seedOption,
  skipOption,
  startOption,
} from '../options.js';
import { withOrbitOptions } from '../orbit-options.js';
import { EXIT, outliveReader, paint, printJson, printLines } from '../output.js';
import { withRadioOptions } from '../radio-options.js';
import { onStopSignal } from '../signals.js';
import { openStation, type OpenStation } from '../station.js';
import { type StationLink, stationLinkOption } from '../station-link.js';
import { importUserCode, placeInUserCode } from '../user-code.js';

interface Options extends FlightOptions {
  readonly mission?: string;
  readonly skip?: Microseconds;
  readonly report?: string;
  readonly junit?: string;
  readonly link?: StationLink;
  readonly yes?: boolean;
}

async function loadProcedure(file: string): Promise<Procedure> {
  const exported = await importUserCode(file);
  const { name, steps } = (exported ?? {}) as Partial<Procedure>;
  if (typeof name !== 'string' || !Array.isArray(steps))
    throw new InputError(`${file}: its default export must be defineProcedure({ name, steps })`);
  if (steps.length === 0) throw new InputError(`${file}: it has no steps`);
  const bad = (steps as (Record<string, unknown> | undefined)[]).findIndex(
    (step) => typeof step?.title !== 'string' || typeof step.run !== 'function',
  );
  if (bad >= 0) throw new InputError(`${file}: step ${bad + 1} needs a title and a run function`);
  return exported as Procedure;
}

function missionOf(file: string, { mission }: Procedure): string {
  if (mission === undefined) throw new InputError(`${file}: it names no mission; give --mission`);
  return BUILT_IN.has(mission) ? mission : resolve(dirname(file), mission);
}

/** Puts the line of the procedure in front of the reason. */
function placeReason(step: StepResult): void {
  const place = placeInUserCode(step.error);
  if (place !== undefined) step.reason = `${place}: ${step.reason ?? ''}`;
}

function printStep({ title, verdict, duration, reason }: StepResult): void {
  const mark = verdict === 'pass' ? paint('pass', 'green') : paint('FAIL', ['red', 'bold']);
  printLines([`${mark}  ${paint(title)}  ${paint(inSeconds(duration), 'dim')}`]);
  if (reason !== undefined) printLines([`      ${paint(reason)}`]);
}

/** A simulated satellite, once it has warmed up. */
async function openSimulation(
  mission: string,
  skip: Microseconds,
  options: Options,
): Promise<Omit<OpenStation, 'link'>> {
  const simulation = await prepareFlight(mission, options, skip + LONGEST_PROCEDURE);
  const pacer = new Pacer(simulation.world.timeline, Infinity);
  await pacer.runUntil(skip);
  return { operations: simulation, pacer };
}

async function run(file: string, options: Options): Promise<void> {
  checkOutputs({ '--report': options.report, '--junit': options.junit }, [
    file,
    options.mission,
    options.monitors,
    options.radioKey,
    options.tle,
  ]);
  outliveReader();
  const procedure = await loadProcedure(file);
  const mission = options.mission ?? missionOf(file, procedure);
  const warmUp = within(`${file}: warmUp`, () => toMicroseconds(procedure.warmUp ?? 0));
  const station =
    options.link && (await openStation(mission, options.link, options, { isBrief: true }));
  const { operations, pacer } =
    station ?? (await openSimulation(mission, options.skip ?? warmUp, options));
  let interruption: string | undefined;
  onStopSignal(() => {
    interruption = 'it was interrupted';
    pacer.stop();
  });
  const allowsDangerous = !station || options.yes === true;
  const flown = new FlownProcedure(operations, procedure, { allowsDangerous });
  flown.run.stepEnded.subscribe(placeReason);
  if (options.json !== true) flown.run.stepEnded.subscribe(printStep);
  operations.timeline.every(seconds(1), () => flown.isOver && pacer.stop());
  await pacer.runUntil(operations.now + LONGEST_PROCEDURE).finally(() => station?.link.close());

  const against = station ? `Live, on ${station.link.url}` : `Simulated, seed ${options.seed}`;
  const report = flown.finish(interruption);
  if (options.json === true) printJson(report);
  else
    printLines([
      '',
      paint(`${report.procedure}: ${tallySteps(report)}`, report.passed ? 'green' : 'red'),
    ]);
  if (options.report !== undefined) writeOutput(options.report, procedureHtml(report, against));
  if (options.junit !== undefined) writeOutput(options.junit, procedureJunit(report));
  if (!report.passed) process.exitCode = EXIT.finding;
}

export function addProcedure(program: Command): void {
  withOrbitOptions(withRadioOptions(program.command('procedure')))
    .argument('<file>', 'TypeScript, whose default export is defineProcedure({ … })')
    .option('--mission <name>', 'a built-in or a path (default: the one that the procedure names)')
    .addOption(skipOption('fly this long first (default: its warmUp)'))
    .addOption(
      stationLinkOption().conflicts([
        'skip',
        'inject',
        'start',
        'radioOnly',
        'tle',
        'satellite',
        'station',
      ]),
    )
    .option('--yes', 'let it send dangerous commands over --link')
    .option('--report <file.html>', 'write a page with every command, reply and check')
    .option('--junit <file>', 'write JUnit XML')
    .addOption(injectOption())
    .addOption(monitorsOption())
    .addOption(seedOption())
    .addOption(startOption('the date at time zero'))
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'procedure examples/ground/bench-checkout.ts --report checkout.html',
        'procedure checkout.ts --link serial:///dev/ttyUSB0',
      ),
    )
    .action(run);
}
