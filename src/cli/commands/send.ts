import { createInterface } from 'node:readline/promises';
import type { Command } from 'commander';
import { InputError } from '../../core/errors.js';
import { parseAssignments, printable } from '../../core/text.js';
import type { CommandCheck, CommandRequest, ServerStatus } from '../../host/server/api.js';
import type { Client } from '../../host/server/client.js';
import { withClientOptions } from '../client-options.js';
import { isYes, narrator } from '../command-story.js';
import { type DirectOptions, withClient, withDirectOptions } from '../direct-client.js';
import { examples, jsonOption } from '../options.js';
import { EXIT, note, outliveReader, printJson } from '../output.js';

interface Options extends DirectOptions {
  readonly yes?: boolean;
  readonly json?: boolean;
}

async function confirm(text: string): Promise<void> {
  if (!process.stdin.isTTY) throw new InputError(`${text} is dangerous; add --yes to send it`);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal
    .question(`${printable(text)} is dangerous. Send it? [y/N] `)
    .catch(() => '');
  terminal.close();
  if (!isYes(answer)) throw new InputError('nothing was sent');
}

/** `name=value` words are taken as the shell gives them. Any others make a line of the terminal's. */
function callOf(first: string, words: readonly string[]): CommandRequest {
  if (words.length > 0 && words.every((word) => /^[\w.-]+=(?!\(|\{\s*[a-z])/i.test(word)))
    return { name: first, args: parseAssignments(words) };
  const quoted = words.map((word) =>
    /^[^={}()"]*\s[^{}()"]*$|^$/.test(word) ? JSON.stringify(word) : word,
  );
  return { name: [first, ...quoted].join(' ') };
}

async function send(client: Client, call: CommandRequest, options: Options): Promise<void> {
  const check = await client.post<CommandCheck>('/commands/check', call);
  if (!check.ok) throw new InputError(check.error);
  if (check.dangerous && options.yes !== true) await confirm(check.text);
  if ((await client.get<ServerStatus>('/status')).paused)
    note('the simulation is paused; the command waits for it');
  const entry = await client.send(
    { ...call, confirmed: true },
    options.json === true ? undefined : narrator(),
  );
  if (options.json === true) printJson(entry);
  if (entry.status !== 'completed') process.exitCode = EXIT.finding;
}

export function addSend(program: Command): void {
  withDirectOptions(withClientOptions(program.command('send')))
    .argument('<command>', 'a name, such as ping, obc.ping or TC[17,1]')
    .argument('[arguments...]', 'by position or as name=value, as in the terminal')
    .option('--yes', 'send a dangerous command without asking')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'send ping',
        'send restartSensor sensor=1',
        'send reportParameters t1,t2',
        "send addActions 99 '{restartSensor 2}'",
        'send ping --mission fdir-bench --link serial:///dev/ttyUSB0',
      ),
    )
    .action(async (first: string, words: string[], options: Options) => {
      const call = callOf(first, words);
      outliveReader();
      await withClient(options, (client) => send(client, call, options));
    });
}
