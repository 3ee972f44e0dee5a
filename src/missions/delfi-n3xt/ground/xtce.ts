import { bytes, type Fields, record, type RecordLayout, u8 } from '../../../core/index.js';
import {
  type Condition,
  type Entry,
  type MissionProtocol,
  parameterEntry,
  XtceCommands,
  XtceTelemetry,
} from '../../../ground/index.js';
import { dictionary } from '../dictionary.js';
import { type Leaf, LEAVES, TAG } from '../frames.js';
import { NOTICES, STATUS_NAMES } from '../notices.js';
import { HEADER_BYTES, HEADERS } from '../radio-frames.js';
import { TELECOMMANDS } from '../telecommands.js';

function describeCommands(): XtceCommands {
  const commands = new XtceCommands();
  for (const [name, { about, prefix, args = {}, dangerous }] of Object.entries(TELECOMMANDS)) {
    const header = prefix.map((value, at) => ({ name: `prefix${at + 1}`, bits: 8, value }));
    commands.add({ name, about, dangerous, header, layout: record(args) });
  }
  return commands;
}

/** Telemetry is whole AX.25 frames. Commands are as they are before they are encrypted. */
export function describeDelfi(): ReturnType<MissionProtocol['describe']> {
  const status = [...dictionary.parameters.values()].filter(
    ({ name }) => STATUS_NAMES.includes(name) || name === 'uptime',
  );
  const telemetry = new XtceTelemetry(status);
  const declare = (name: string, fields: Fields): Entry[] =>
    telemetry.message(name, fields, undefined, { holdsSamples: true });
  const entriesOf = (leaves: readonly Leaf[]): Entry[] =>
    leaves.flatMap(({ name, layout, bits }) => {
      if (layout.kind !== 'integer') return declare('', { [name]: layout });
      return parameterEntry(telemetry.bits(name, bits, dictionary.parameters.get(name)?.about));
    });
  const add = (
    name: string,
    about: string,
    entries: Entry[],
    base: string,
    when: Condition,
  ): string => telemetry.container({ name, about, entries, base: { name: base, when: [when] } });
  const isTag = ({ field }: Leaf): boolean => field in TAG;
  const behindTag = (leaves: readonly Leaf[]): Entry[] =>
    entriesOf(leaves.filter((leaf) => !isTag(leaf)));

  const header = declare('ax25', { firstByte: u8, rest: bytes(HEADER_BYTES - 1) });
  telemetry.container({ name: 'ax25', about: 'The header of every frame', entries: header });
  const tag = entriesOf(LEAVES.one.filter(isTag));
  add('tagged', 'A frame to TLM', tag, 'ax25', ['ax25_firstByte', HEADERS.telemetry[0]]);
  add('frameOne', 'The first frame', behindTag(LEAVES.one), 'tagged', ['frameType', 0]);
  add('frameTwo', 'The second frame', behindTag(LEAVES.two), 'tagged', ['frameType', 1]);
  const kind = declare('notice', { kind: u8 });
  add('notice', 'A frame to NOTE', kind, 'ax25', ['ax25_firstByte', HEADERS.notice[0]]);
  for (const [name, notice] of Object.entries(NOTICES)) {
    const layout: RecordLayout = notice.layout;
    add(name, notice.about, declare(name, layout.fields), 'notice', ['notice_kind', notice.kind]);
  }
  return { telemetry, commands: describeCommands() };
}
