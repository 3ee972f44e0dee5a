import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import {
  days,
  durationWithin,
  formatDuration,
  type Microseconds,
  minutes,
  seconds,
  toSeconds,
} from '../../core/time.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { type TimedFrame, toWav } from '../../protocol/radio/wav.js';
import {
  examples,
  type FlightOptions,
  injectOption,
  jsonOption,
  missionArgument,
  parsedOption,
  prepareFlight,
  seedOption,
  skipOption,
  startOption,
} from '../options.js';
import { EXIT, note, printJson, printLines } from '../output.js';

/** Longer than a pass in low orbit, and 86 MB of sound. */
const LONGEST = minutes(15);
const LONGEST_WAIT = days(1);
/** The recording starts this long before the end of its first frame, which takes less. */
const LEAD = seconds(1);

interface Options extends FlightOptions {
  readonly out: string;
  readonly for: Microseconds;
  readonly skip?: Microseconds;
}

async function exportWav(missionName: string, options: Options): Promise<void> {
  const { skip = 0, out } = options;
  checkOutputs({ '--out': out }, [missionName]);
  const simulation = await prepareFlight(missionName, options, skip + LONGEST_WAIT);
  if (!simulation.station) throw new InputError(`${simulation.mission.name} has no radio`);
  const frames: TimedFrame[] = [];
  let start = NaN;
  simulation.run(skip);
  simulation.station.modem.heard.subscribe(({ frame, isFast }) => {
    if (isFast) return;
    if (frames.length === 0) start = simulation.now - LEAD;
    frames.push({ at: simulation.now - start, frame });
  });
  if (!simulation.runUntil(() => frames.length > 0, LONGEST_WAIT)) {
    note(`the station heard nothing for ${formatDuration(LONGEST_WAIT)}, so no file is written`);
    process.exitCode = EXIT.finding;
    return;
  }
  simulation.run(options.for - LEAD);
  writeOutput(out, toWav(frames));
  const at = toSeconds(start);
  if (options.json === true) printJson({ file: out, at, frames: frames.length });
  else printLines([`${out}: ${frames.length} frames, from ${at.toFixed(0)} s into the flight`]);
}

export function addExportWav(parent: Command): void {
  parent
    .command('wav')
    .description('record the next pass’s UHF downlink as 9600-baud G3RUH sound')
    .addArgument(missionArgument())
    .requiredOption('--out <file.wav>', 'where to write it')
    .addOption(
      parsedOption(
        '--for <duration>',
        'how much of the pass',
        durationWithin(LEAD, LONGEST),
      ).default(minutes(1), '1min'),
    )
    .addOption(skipOption())
    .addOption(injectOption())
    .addOption(seedOption())
    .addOption(startOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('export wav reference --out pass.wav --for 30s'))
    .action(exportWav);
}
