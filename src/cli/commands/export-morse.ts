import type { Command } from 'commander';
import { InputError, quote, within } from '../../core/errors.js';
import { sum } from '../../core/statistics.js';
import { parseCall } from '../../core/text.js';
import { days, formatDuration, type Microseconds, minutes, toSeconds } from '../../core/time.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { toMorseWav } from '../../protocol/radio/morse-wav.js';
import type { MorseMessage } from '../../protocol/radio/morse.js';
import { MorseTransmitter } from '../../sim/radio/morse-transmitter.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import {
  examples,
  type FlightOptions,
  injectOption,
  jsonOption,
  missionArgument,
  parsedOption,
  prepareFlight,
  repeatableOption,
  seedOption,
  skipOption,
  startOption,
  wholeNumber,
} from '../options.js';
import { EXIT, formatTable, note, printJson, printLines } from '../output.js';

const MOST_MESSAGES = 20;
const LONGEST_WAIT = days(1);
/** As much sound as one file may hold: 79 MB. */
const LONGEST_SOUND = minutes(30);

interface Options extends FlightOptions {
  readonly out?: string;
  readonly count: number;
  readonly skip?: Microseconds;
  readonly send?: readonly string[];
}

function command({ ground }: Simulation, text: string): void {
  within(`--send ${quote(text)}`, () => {
    const { name, args } = parseCall(text);
    const { completed, status } = ground.send(name, args);
    if (!completed) note(`${name} was not completed: its status is ${status}`);
  });
}

function writeSound(path: string, messages: readonly MorseMessage[]): void {
  const keyings = messages.map(({ keying }) => keying);
  if (sum(keyings.flat()) > LONGEST_SOUND)
    throw new InputError(`--out: the sound would last over ${formatDuration(LONGEST_SOUND)}`);
  writeOutput(path, toMorseWav(keyings));
}

async function exportMorse(missionName: string, options: Options): Promise<void> {
  const { skip = 0, count, out } = options;
  checkOutputs({ '--out': out }, [missionName]);
  const simulation = await prepareFlight(missionName, options, skip + LONGEST_WAIT);
  const morseBeacons = simulation.world.models.filter((each) => each instanceof MorseTransmitter);
  if (morseBeacons.length === 0)
    throw new InputError(`${simulation.mission.name} has no Morse beacon`);
  const messages: MorseMessage[] = [];
  simulation.run(skip);
  for (const { sent } of morseBeacons)
    sent.subscribe((message) => messages.length < count && messages.push(message));
  for (const text of options.send ?? []) command(simulation, text);
  if (!simulation.runUntil(() => messages.length === count, LONGEST_WAIT)) {
    note(`${messages.length} of ${count} messages were sent in ${formatDuration(LONGEST_WAIT)}`);
    process.exitCode = EXIT.finding;
  }
  if (out !== undefined && messages.length > 0) writeSound(out, messages);
  const rows = messages.map(({ at, text, wordsPerMinute }) => ({
    at: toSeconds(at),
    wordsPerMinute: Number(wordsPerMinute.toFixed(1)),
    text,
  }));
  const cells = rows.map((row) => [
    `${row.at.toFixed(0)} s`,
    `${row.wordsPerMinute} wpm`,
    row.text,
  ]);
  if (options.json === true) printJson(rows);
  else printLines(formatTable(cells, { hasHeading: false }));
}

export function addExportMorse(parent: Command): void {
  parent
    .command('morse')
    .description('print the next Morse beacon as text, and record it as sound')
    .addArgument(missionArgument().default('upsat'))
    .option('--out <file.wav>', 'write the sound here')
    .addOption(
      parsedOption('--count <n>', 'how many messages', wholeNumber(1, MOST_MESSAGES)).default(1),
    )
    .addOption(skipOption())
    .addOption(repeatableOption('--send <command>', 'then send this, as to switch a beacon on'))
    .addOption(injectOption())
    .addOption(seedOption())
    .addOption(startOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('export morse upsat --out beacon.wav'))
    .action(exportMorse);
}
