import type { Command } from 'commander';
import { fromHex, toHex } from '../../core/bytes.js';
import { InputError, within } from '../../core/errors.js';
import { toSeconds } from '../../core/time.js';
import { formatUtc } from '../../core/utc.js';
import { checkOutputs, readInput, writeOutput } from '../../host/files.js';
import { decodeSource, decodeText, isText } from '../../host/text.js';
import { formatScriptText, parseScriptText } from '../../upsat-bus/data/script-text.js';
import {
  decodeScript,
  encodeScript,
  type Script,
  ScriptError,
} from '../../upsat-bus/data/script.js';
import { examples, jsonOption } from '../options.js';
import { note, printJson, printLines } from '../output.js';

const LONGEST_FILE_BYTES = 2 ** 20;

interface Options {
  readonly out?: string;
  readonly json?: boolean;
}

function printScript(script: Script, file: Uint8Array): void {
  const { start, serial, toolVersion, type, model } = script;
  printJson({
    start: formatUtc(start),
    serial,
    toolVersion,
    type,
    model,
    times: script.times.map(({ at, sequence }) => ({ at: toSeconds(at), sequence })),
    sequences: script.sequences.map((commands) =>
      commands.map((each) => ({ ...each, data: toHex(each.data), wait: toSeconds(each.wait) })),
    ),
    sizeBytes: file.length,
    hex: toHex(file),
  });
}

async function build(path: string, { out, json }: Options): Promise<void> {
  checkOutputs({ '--out': out }, [path]);
  const source = await readInput(path, LONGEST_FILE_BYTES);
  if (!(decodeScript(source) instanceof ScriptError))
    throw new InputError(`${path}: it is built already; "science-script show" gives its text`);
  const script = within(path, () => parseScriptText(decodeSource(source)));
  const file = within(path, () => encodeScript(script));
  if (out !== undefined) writeOutput(out, file);
  if (json === true) printScript(script, file);
  else if (out === undefined) printLines([toHex(file)]);
  else note(`Wrote ${out}, ${file.length} bytes`);
}

async function show(path: string, { json }: Options): Promise<void> {
  const content = await readInput(path, LONGEST_FILE_BYTES);
  // Half of a script's bytes may be zeros, as in UTF-16, so only what is no script is tried as hex.
  const isHex = decodeScript(content) instanceof ScriptError && isText(content);
  if (isHex && /^\s*start\s/im.test(decodeText(content)))
    throw new InputError(`${path}: it is text already; "science-script build" gives its bytes`);
  const file = isHex ? within(path, () => fromHex(decodeText(content))) : content;
  const script = decodeScript(file);
  if (script instanceof ScriptError) throw new InputError(`${path}: ${script.message}`);
  if (json === true) printScript(script, file);
  else printLines(formatScriptText(script));
}

export function addScienceScript(program: Command): void {
  const uses = ['science-script build daily.txt --out daily.bin', 'science-script show daily.bin'];
  const group = program.command('science-script').addHelpText('after', examples(...uses));
  group
    .command('build')
    .description('check a script’s text, and print its bytes in hex')
    .argument('<file>', 'see examples/science/daily.txt')
    .option('--out <file>', 'write the bytes to this file instead')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'science-script build daily.txt --out daily.bin',
        'send uploadFile store=script1 content=$(flatsat science-script build daily.txt)',
      ),
    )
    .action(build);
  group
    .command('show')
    .description('check a script’s bytes, and print its text')
    .argument('<file>', 'binary or hex')
    .addOption(jsonOption())
    .addHelpText('after', examples('science-script show daily.bin'))
    .action(show);
}
