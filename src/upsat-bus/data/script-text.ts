import { NO_BYTES, toHex } from '../../core/bytes.js';
import { InputError, lookUp, quote, within } from '../../core/errors.js';
import {
  bounded,
  bytes,
  coerce,
  duration,
  noted,
  record,
  u8,
  u16,
} from '../../core/layout/index.js';
import { formatCall, parseCall, plainText } from '../../core/text.js';
import { formatDuration, type Microseconds, seconds } from '../../core/time.js';
import { formatUtc } from '../../core/utc.js';
import { qb50Time, u32le } from '../dialect/numbers.js';
import {
  clockOf,
  LONGEST_WAIT,
  MOST_SEQUENCES,
  type Script,
  SCRIPT_COMMANDS,
  type ScriptCommand,
} from './script.js';

const upTo = (max: number): typeof u8 => bounded(u8, { min: 0, max });

const SETTINGS = {
  start: qb50Time,
  serial: u32le,
  'tool-version': upTo(31),
  type: upTo(31),
  model: upTo(3),
};
type Setting = keyof typeof SETTINGS;

const WORDS = new Map(
  [...Object.keys(SETTINGS), 'at', ...Object.keys(SCRIPT_COMMANDS)].map((word) => [word, word]),
);
/** A length byte counts the counter too. */
const MOST_DATA_BYTES = 254;

const isSetting = (word: string): word is Setting => Object.hasOwn(SETTINGS, word);

function parseTimeOfDay(text: string): Microseconds {
  const [, hour, minute, second = '0'] = /^(\d\d?):(\d\d)(?::(\d\d))?Z?$/i.exec(text) ?? [];
  if (!(Number(hour) < 24 && Number(minute) < 60 && Number(second) < 60))
    throw new InputError(`${quote(text)} is not a time of day; write it as 09:10:00, in UTC`);
  return seconds(3600 * Number(hour) + 60 * Number(minute) + Number(second));
}

const formatTimeOfDay = (time: Microseconds): string =>
  Object.values(clockOf(time))
    .map((count) => String(count).padStart(2, '0'))
    .join(':');

/** Takes a script line by line. */
class ScriptReader {
  private readonly settings = new Map<Setting, number>();
  private readonly times: (Script['times'][number] & { readonly line: number })[] = [];
  private readonly sequences: ScriptCommand[][] = [];
  private closingTime = 0;
  private counter = 0;

  take(text: string, line: number): void {
    const [, heading] = /^S(\d+) ?:$/i.exec(text) ?? [];
    if (heading !== undefined) {
      this.beginSequence(Number(heading));
      return;
    }
    const [, first = text, rest = ''] = /^([^ :=]+) ?[:=]? ?(.*)$/.exec(text) ?? [];
    if (/^S\d+$/i.test(first))
      throw new InputError(`a sequence begins with "${first}:", on a line of its own`);
    const word = lookUp('word', first, WORDS);
    within(word, () => {
      if (word === 'at') this.addTime(rest, line);
      else if (isSetting(word)) this.set(word, rest);
      else this.addCommand(word as ScriptCommand['name'], rest);
    });
  }

  finish(): Script {
    const { settings, times, sequences, closingTime } = this;
    this.endSequence();
    const start = settings.get('start');
    if (start === undefined)
      throw new InputError('it has no start; add a line such as "start 2027-01-31T12:00:00Z"');
    if (times.length === 0)
      throw new InputError('it runs nothing; add a line such as "at 09:10:00 run S1"');
    const stray = times.find(({ sequence }) => !sequences[sequence - 1]);
    if (stray) throw new InputError(`line ${stray.line}: there is no sequence S${stray.sequence}`);
    return {
      start,
      serial: settings.get('serial') ?? 0,
      toolVersion: settings.get('tool-version') ?? 1,
      type: settings.get('type') ?? 0,
      model: settings.get('model') ?? 0,
      times: times.map(({ at, sequence }) => ({ at, sequence })),
      closingTime,
      sequences,
    };
  }

  private get open(): ScriptCommand[] | undefined {
    const last = this.sequences.at(-1);
    return last?.at(-1)?.name === 'end' ? undefined : last;
  }

  private set(setting: Setting, text: string): void {
    if (this.settings.has(setting)) throw new InputError('it is given twice');
    const value = coerce<number>(SETTINGS[setting], text);
    if (setting === 'start' && value % seconds(1) !== 0)
      throw new InputError('it must be a whole second');
    this.settings.set(setting, value);
  }

  private addTime(text: string, line: number): void {
    const [, time, sequence] = /^(\S+) (?:UTC )?(?:run S(\d+)|end)$/i.exec(text) ?? [];
    if (time === undefined) throw new InputError('write it as "at 09:10:00 run S1"');
    const at = parseTimeOfDay(time);
    const before = this.times.at(-1);
    if (sequence === undefined) this.closingTime = at;
    else if (before && at <= before.at)
      throw new InputError(
        `times must rise, and line ${before.line} has ${formatTimeOfDay(before.at)}`,
      );
    else this.times.push({ at, sequence: Number(sequence), line });
  }

  private beginSequence(number: number): void {
    this.endSequence();
    const expected = this.sequences.length + 1;
    if (number > MOST_SEQUENCES) throw new InputError(`a script has S1 to S${MOST_SEQUENCES}`);
    if (number !== expected)
      throw new InputError(`sequences stand in order, so this must be S${expected}`);
    this.sequences.push([]);
  }

  private endSequence(): void {
    this.open?.push({ name: 'end', counter: this.nextCounter(), data: NO_BYTES, wait: 0 });
  }

  private nextCounter(): number {
    return (this.counter = (this.counter + 1) % 256);
  }

  private addCommand(name: ScriptCommand['name'], text: string): void {
    const { open } = this;
    if (!open) throw new InputError('it is in no sequence; begin one with a line such as "S1:"');
    const layout = record({
      data: noted(bytes('rest'), { default: '' }),
      wait: noted(duration(u16, seconds(1)), { default: '0 s' }),
      counter: noted(u8, { default: String(this.nextCounter()) }),
    });
    const { data, wait, counter } = coerce(layout, parseCall(`${name} ${text}`).args);
    if (wait > LONGEST_WAIT) throw new InputError('wait: the longest is 59 min 59 s, or 3599 s');
    if (data.length > MOST_DATA_BYTES)
      throw new InputError(`data: ${data.length} bytes are more than ${MOST_DATA_BYTES}`);
    this.counter = counter;
    open.push({ name, counter, data, wait });
  }
}

/** Reads a script as people write it. An error names the line. */
export function parseScriptText(text: string): Script {
  const reader = new ScriptReader();
  text.split(/\r\n|\r|\n/).forEach((written, index) => {
    // A last Ctrl-Z is how some old editors end a file.
    const content = plainText(written.replace(/#.*/s, '').replace('\x1a', ''));
    if (content !== '') within(`line ${index + 1}`, () => reader.take(content, index + 1));
  });
  return reader.finish();
}

/** Lines that `parseScriptText` reads back as the same script. */
export function formatScriptText(script: Script): string[] {
  let expected = 1;
  const lineOf = ({ name, counter, data, wait }: ScriptCommand): string => {
    const args = {
      ...(data.length > 0 && { data: toHex(data) }),
      ...(wait > 0 && { wait: formatDuration(wait) }),
      ...(counter !== expected && { counter }),
    };
    expected = (counter + 1) % 256;
    return `  ${formatCall({ name, args })}`;
  };
  return [
    `start ${formatUtc(script.start).replace('.000', '')}`,
    `serial ${script.serial}`,
    `tool-version ${script.toolVersion}`,
    `type ${script.type}`,
    `model ${script.model}`,
    '',
    ...script.times.map(({ at, sequence }) => {
      const remark = script.sequences[sequence - 1] ? '' : '  # which is missing';
      return `at ${formatTimeOfDay(at)} run S${sequence}${remark}`;
    }),
    ...(script.closingTime === 0 ? [] : [`at ${formatTimeOfDay(script.closingTime)} end`]),
    ...script.sequences.flatMap((commands, index) => [
      '',
      `S${index + 1}:`,
      ...commands.map(lineOf),
    ]),
  ];
}
