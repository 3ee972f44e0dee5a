import {
  bytes as rawBytes,
  decode,
  NO_BYTES,
  record,
  type RecordLayout,
  type Scalar,
  type Siblings,
  uint16At,
  type UnixTime,
  type ValueOf,
} from '../../../core/index.js';
import type {
  CommandType,
  GroundProtocol,
  Meaning,
  Packet,
  Sample,
} from '../../../ground/index.js';
import { damage, type Damage, type Dictionary, FAILURES } from '../../../protocol/index.js';
import { type Command, encodeCommand, type Report } from '../commands.js';
import {
  BUFFERED,
  type Failure,
  LOG_LINE,
  packetId,
  type Profile,
  VERDICT,
} from '../dictionary.js';
import { JOB_LIMITS } from '../flight/dispatcher.js';
import {
  BLOCKS,
  encodePacket,
  ENDPOINTS,
  HEADER_BYTES,
  hostOf,
  idOf,
  isOperator,
  parsePacket,
  readMessage,
  withoutCrc,
} from '../wire.js';

const IDS = packetId.max + 1;
/** More than the telemetry buffer can hold. */
const MOST_BUFFERED = 4096;
const UNREAD = record({ data: rawBytes('rest') });

function reasonFor(failure: Failure): string {
  if (failure === 'unknown-command') return 'the node has no such command';
  if (failure === 'too-deep') return `commands nest at most ${JOB_LIMITS.depth} deep`;
  if (failure === 'too-long') return 'it has set off too many commands, or run for too long';
  return FAILURES[failure].about;
}

/** From the first three bytes of a command's header. The operators' endpoints count as one. */
function keyFrom(word: number, nibbles: number): number {
  const isStored = !isOperator(nibbles >> 4);
  return ((word & 0x3fff) * BLOCKS + (nibbles % BLOCKS)) * 2 + Number(isStored);
}

function verdictIn(message: Uint8Array | undefined): ValueOf<typeof VERDICT.layout> | undefined {
  if (!message || idOf(message) !== VERDICT.id) return undefined;
  const decoded = decode(VERDICT.layout, readMessage(message).args);
  return decoded.ok ? decoded.value : undefined;
}

function meaningOfVerdict({ command, block, result }: ValueOf<typeof VERDICT.layout>): Meaning {
  const commandKey = keyFrom(command, block);
  if (result === 'more') return {};
  if (result === 'released') return { verification: { commandKey, stage: 'accepted' } };
  const failure = result === 'done' ? undefined : { code: result, reason: reasonFor(result) };
  return { verification: { commandKey, stage: 'completed', ...(failure && { failure }) } };
}

function samplesIn(
  { dictionary, parameterCommands }: Profile,
  report: Report,
  values: Siblings,
): Sample[] {
  if (report.id === parameterCommands.getParameters.id) {
    return (values.parameters as { parameterId: number; value: Scalar }[]).flatMap(
      ({ parameterId, value }) => {
        const parameter = dictionary.parametersById.get(parameterId);
        return parameter ? [{ parameter, value }] : [];
      },
    );
  }
  const samples: Sample[] = [];
  for (const name in report.layout.fields) {
    const parameter = dictionary.parameters.get(name);
    if (parameter && parameter.type === report.layout.fields[name])
      samples.push({ parameter, value: values[name] as Scalar });
  }
  return samples;
}

function meaningOf(profile: Profile, report: Report, values: Siblings): Meaning {
  if (report.id === VERDICT.id) return meaningOfVerdict(values as ValueOf<typeof VERDICT.layout>);
  if (report.id === LOG_LINE.id) return { log: values as ValueOf<typeof LOG_LINE.layout> };
  if (report !== profile.event) return { samples: samplesIn(profile, report, values) };
  const type = profile.dictionary.eventsById.get(values.eventId as number);
  return type ? { event: { type, data: values.data as Siblings } } : {};
}

/** The ground's side of ICP. It sees each message of a packet as a packet of its own. */
export class IcpCodec implements GroundProtocol {
  readonly dictionaries: readonly Dictionary[];
  readonly commands: readonly CommandType[];
  private readonly routes = new Map<CommandType, { command: Command; destination: number }>();
  /** How many of each command have been made, for the ground and for storing on board. */
  private readonly counts = {
    sent: new Map<CommandType, number>(),
    stored: new Map<CommandType, number>(),
  };
  /** The command that a piece of a packet answers, as the verdict at that packet's end has said. */
  private readonly answered = new WeakMap<Uint8Array, number>();
  private highestId: number | undefined;

  constructor(readonly profiles: readonly Profile[]) {
    for (const { commands, name: node, endpoint: destination } of profiles) {
      for (const command of commands.values()) {
        const { name, id, about, args, dangerous = false } = command;
        const type = { name, node, label: `ICP[${destination},${id}]`, about, args, dangerous };
        this.routes.set(type, { command, destination });
      }
    }
    this.dictionaries = profiles.map(({ dictionary }) => dictionary);
    this.commands = [...this.routes.keys()];
  }

  encode(type: CommandType, values: Siblings, storedAs?: number): Uint8Array {
    const { command, destination } = this.routeOf(type);
    const isStored = storedAs !== undefined;
    const counts = isStored ? this.counts.stored : this.counts.sent;
    const block = (counts.get(type) ?? 0) % BLOCKS;
    const source = isStored ? destination : ENDPOINTS.ground;
    const message = encodeCommand(command, values, { source, destination, block });
    counts.set(type, block + 1);
    return encodePacket(source, destination, [message]);
  }

  encodeCarried(type: CommandType, values: Siblings): Uint8Array {
    const { command, destination } = this.routeOf(type);
    return encodeCommand(command, values, { source: ENDPOINTS.ground, destination });
  }

  keyOf(packet: Uint8Array): number {
    return keyFrom(uint16At(packet, HEADER_BYTES), packet[HEADER_BYTES + 2] ?? 0);
  }

  /** A capture of a UART still has the CRC behind each packet. */
  split(frame: Uint8Array): readonly Uint8Array[] {
    const bare = parsePacket(frame);
    const packet = bare.ok ? bare : parsePacket(withoutCrc(frame) ?? NO_BYTES);
    if (!packet.ok || (bare.ok && packet.messages.length === 1)) return [frame];
    const { source, destination, messages } = packet;
    const verdict = verdictIn(messages.at(-1));
    return messages.map((message) => {
      const piece = encodePacket(source, destination, [message]);
      const isReply = idOf(message) !== VERDICT.id && idOf(message) !== BUFFERED.id;
      if (verdict && isReply) this.answered.set(piece, keyFrom(verdict.command, verdict.block));
      return piece;
    });
  }

  decode(bytes: Uint8Array): Packet | Damage {
    return this.read(bytes, undefined);
  }

  /** Only packets that have been through the telemetry buffer are counted. */
  missedBefore({ name, values }: Packet): number {
    if (name !== BUFFERED.name) return 0;
    const id = values.packetId as number;
    const gap = (id - (this.highestId ?? id - 1) - 1 + IDS) % IDS;
    // An id that lies behind is of a packet that is sent again, unless the buffer has begun afresh.
    const isBehind = gap >= IDS / 2;
    if (!isBehind || IDS - gap > MOST_BUFFERED) this.highestId = id;
    return isBehind ? 0 : gap;
  }

  protected profileAt(endpoint: number): Profile | undefined {
    return this.profiles.find((profile) => profile.endpoint === hostOf(endpoint));
  }

  /** What has an unknown id keeps its bytes, since most of the real satellite's ids are not public. */
  protected read(bytes: Uint8Array, time: UnixTime | undefined): Packet | Damage {
    const packet = parsePacket(bytes);
    if (!packet.ok) return packet;
    const { id, args } = readMessage(packet.messages[0] ?? NO_BYTES);
    const answers = this.answered.get(bytes);
    const isCommand = !isOperator(packet.destination) && answers === undefined && id !== VERDICT.id;
    const profile = this.profileAt(isCommand ? packet.destination : packet.source);
    const command = isCommand ? profile?.commands.get(id) : undefined;
    const report = isCommand ? undefined : profile?.reports.get(id);
    const name = (command ?? report)?.name ?? `id${id}`;
    const layout: RecordLayout = command?.args ?? report?.layout ?? UNREAD;
    const decoded = decode(layout, args);
    if (!decoded.ok) return damage('length', `${name}: ${decoded.error.message}`);
    const meaning = profile && report ? meaningOf(profile, report, decoded.value) : {};
    return {
      ok: true,
      bytes,
      isCommand,
      node: profile?.name ?? '',
      name,
      apid: profile?.dictionary.apid ?? 0,
      sequenceCount: 0,
      service: undefined,
      subtype: undefined,
      time,
      isReply: answers !== undefined,
      layout,
      values: decoded.value,
      dataOffset: 2 * HEADER_BYTES,
      meaning: answers === undefined ? meaning : { ...meaning, answers },
    };
  }

  private routeOf(type: CommandType): { command: Command; destination: number } {
    const route = this.routes.get(type);
    if (!route) throw new RangeError(`${type.name} is a command of another protocol`);
    return route;
  }
}
