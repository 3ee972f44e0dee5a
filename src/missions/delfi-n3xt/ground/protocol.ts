import {
  bytes as rawBytes,
  concatBytes,
  decode,
  encode,
  InputError,
  record,
  type Siblings,
  toHex,
  u16,
} from '../../../core/index.js';
import type { CommandType, MissionProtocol, Packet, PacketViewer } from '../../../ground/index.js';
import { damage, type Damage, ENVELOPE_BYTES } from '../../../protocol/index.js';
import { dictionary } from '../dictionary.js';
import { FRAME_BYTES } from '../frames.js';
import { hasHeader, HEADER_BYTES, HEADERS } from '../radio-frames.js';
import { keyOf, KINDS, MOST_COMMAND_BYTES, TELECOMMANDS } from '../telecommands.js';
import { countOf, DelfiPacket, readNotice, TelemetryReader } from './packets.js';
import { DelfiViewer } from './viewer.js';
import { describeDelfi } from './xtce.js';

const ENCRYPTED = { firstByte: 0xb1, layout: record({ envelope: rawBytes('rest') }) };
const NUMBERED_PING = record({ number: u16 });

/** The ground's side. It reads frames with their AX.25 header, or without. */
export class DelfiProtocol implements MissionProtocol {
  readonly dictionaries = [dictionary];
  readonly commands: readonly CommandType[];
  readonly keyOf = keyOf;
  readonly describe = describeDelfi;
  private readonly prefixes = new Map<CommandType, Uint8Array>();
  private readonly telemetry = new TelemetryReader();
  private pings = 0;
  private last = { boot: -1, count: 0 };

  constructor() {
    for (const [name, command] of Object.entries(TELECOMMANDS)) {
      const { about, args = {}, dangerous = false } = command;
      const prefix = Uint8Array.from(command.prefix);
      const label = `0x${toHex(prefix)}`;
      const type = { name, node: dictionary.name, label, about, args: record(args), dangerous };
      this.prefixes.set(type, prefix);
    }
    this.commands = [...this.prefixes.keys()];
  }

  encode(type: CommandType, values: Siblings): Uint8Array {
    const prefix = this.prefixes.get(type);
    if (!prefix) throw new RangeError(`${type.name} is a command of another protocol`);
    const rest =
      prefix[0] === KINDS.ping ? encode(u16, ++this.pings & u16.max) : encode(type.args, values);
    if (prefix.length + rest.length <= MOST_COMMAND_BYTES) return concatBytes([prefix, rest]);
    throw new InputError(`a telecommand has at most ${MOST_COMMAND_BYTES} bytes`);
  }

  decode(bytes: Uint8Array): Packet | Damage {
    if (hasHeader(bytes, HEADERS.telemetry)) return this.telemetry.read(bytes, HEADER_BYTES);
    if (hasHeader(bytes, HEADERS.notice))
      return readNotice(bytes, HEADER_BYTES) ?? damage('header', 'no notice begins so');
    if (bytes.length === FRAME_BYTES.one || bytes.length === FRAME_BYTES.two)
      return this.telemetry.read(bytes, 0);
    return (
      readNotice(bytes, 0) ??
      this.readCommand(bytes) ??
      damage('header', `these ${bytes.length} bytes are no frame, notice or telecommand`)
    );
  }

  createViewer(): PacketViewer {
    return new DelfiViewer(this);
  }

  /** Frames are counted only within one boot. */
  missedBefore(packet: Packet): number {
    const tag = countOf(packet);
    if (!tag) return 0;
    const { last } = this;
    this.last = tag;
    return tag.boot === last.boot ? Math.max(0, tag.count - last.count - 1) : 0;
  }

  /** By the name that says most. */
  private readCommand(bytes: Uint8Array): Packet | undefined {
    if (bytes.length > MOST_COMMAND_BYTES + ENVELOPE_BYTES) return undefined;
    if (bytes[0] === ENCRYPTED.firstByte && bytes.length > ENVELOPE_BYTES)
      return new DelfiPacket('encrypted', bytes, 0, ENCRYPTED.layout, {}, true);
    for (const [{ name, args }, prefix] of [...this.prefixes].reverse()) {
      if (!prefix.every((byte, at) => byte === bytes[at])) continue;
      const layout = prefix[0] === KINDS.ping && bytes.length > 1 ? NUMBERED_PING : args;
      if (decode<Siblings>(layout, bytes.subarray(prefix.length)).ok)
        return new DelfiPacket(name, bytes, prefix.length, layout, {}, true);
    }
    return undefined;
  }
}
