import { type Command, Option } from 'commander';
import { toHex } from '../../core/bytes.js';
import { InputError } from '../../core/errors.js';
import { parseAssignments, parseCall } from '../../core/text.js';
import { compileCommand } from '../../ground/commands.js';
import { SENDERS } from '../../ground/radio/senders.js';
import { kiss } from '../../protocol/framing/kiss.js';
import { SENDER_COUNT } from '../../protocol/radio/envelope.js';
import { Lanes } from '../../protocol/radio/lanes.js';
import { findGroundMission } from '../find-mission.js';
import { examples, jsonOption, parsedOption, wholeNumber } from '../options.js';
import { printJson, printLines } from '../output.js';
import {
  announceDemoKey,
  type KeyOptions,
  loadSecurity,
  withKeyOptions,
} from '../radio-options.js';

interface Options extends KeyOptions {
  readonly mission: string;
  readonly sender: number;
  readonly counter?: number;
  readonly format: 'monitor' | 'hex' | 'kiss';
  readonly json?: boolean;
}

/** As packet radio programs write bytes in a line of text. */
const monitorText = (info: Uint8Array): string =>
  toHex(info).replace(/../g, (pair) => {
    const character = String.fromCharCode(parseInt(pair, 16));
    return /\w/.test(character) ? character : `<0x${pair}>`;
  });

async function sign(line: string, words: string[], options: Options): Promise<void> {
  const { mission, links } = await findGroundMission(options.mission);
  if (!links.radio) throw new InputError(`${mission.name} has no radio`);
  const { callsigns } = links.radio;
  if (!callsigns) throw new InputError(`${mission.name} takes no signed commands`);
  const call = words.length === 0 ? parseCall(line) : { name: line, args: parseAssignments(words) };
  const { packet, text, type } = compileCommand(mission.createProtocol(), call);
  const security = await loadSecurity(options);
  const { key, form } = security;
  const { sender, counter = Date.now() } = options;
  const info = key.seal({ form, sender, counter, content: packet });
  const frame = new Lanes(callsigns).frame('command', info);
  const monitor = `${callsigns.station}>${callsigns.satellite}:${monitorText(info)}`;
  announceDemoKey(security);
  if (options.json === true) {
    const hex = { packet: toHex(packet), info: toHex(info), frame: toHex(frame) };
    const command = `${type.node}.${text}`;
    printJson({ command, form, sender, counter, isDemoKey: key.isDemo, ...hex, monitor });
  } else if (options.format === 'kiss') process.stdout.write(kiss.encode(frame));
  else printLines([options.format === 'hex' ? toHex(frame) : monitor]);
}

export function addSign(program: Command): void {
  withKeyOptions(program.command('sign'))
    .argument('<command>', 'a name, such as ping, obc.ping or TC[17,1]')
    .argument('[arguments...]', 'name=value; a list is 1,2,3 or JSON')
    .option('--mission <name>', 'see "flatsat missions"', 'reference')
    .addOption(
      parsedOption(
        '--sender <n>',
        `whose counter it uses; ${SENDERS.simulated} is the simulated station’s, and ${SENDERS.outside} a real one’s`,
        wholeNumber(0, SENDER_COUNT - 1),
      ).default(SENDERS.byHand),
    )
    .addOption(
      parsedOption(
        '--counter <n>',
        'above the sender’s last (default: the time in ms)',
        wholeNumber(1, 2 ** 48 - 1),
      ),
    )
    .addOption(
      new Option('--format <name>', 'a line for kissutil, the frame in hex, or binary KISS')
        .choices(['monitor', 'hex', 'kiss'])
        .default('monitor'),
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('sign ping', 'sign comms.ping --radio-key radio.key --encrypt --format hex'),
    )
    .action(sign);
}
