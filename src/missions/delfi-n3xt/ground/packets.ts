import {
  bitsAt,
  crc16,
  decode,
  fromRaw,
  Reader,
  type RecordLayout,
  type Scalar,
  type Siblings,
  u16,
  uint16At,
  type ValueOf,
} from '../../../core/index.js';
import type { Meaning, Packet, Sample } from '../../../ground/index.js';
import { damage, type Damage } from '../../../protocol/index.js';
import { dictionary } from '../dictionary.js';
import {
  FLOWN_FRAME_TWO,
  FRAME_BYTES,
  FRAME_ONE,
  FRAME_TWO,
  type Leaf,
  LEAVES,
  valueOf,
} from '../frames.js';
import { NOTICES, REFUSALS } from '../notices.js';

const TYPE_BIT = 79;
/** Where the tag has the boot count, and the frame count with the type behind it. */
const TAG_BITS = { boot: 32, count: 48 };

/** Only telemetry frames are counted. */
export function countOf({
  name,
  bytes,
  dataOffset,
}: Packet): { boot: number; count: number } | undefined {
  if (name !== 'frameOne' && name !== 'frameTwo' && name !== 'flownFrameTwo') return undefined;
  return {
    boot: bitsAt(bytes, 8 * dataOffset + TAG_BITS.boot, 16),
    count: bitsAt(bytes, 8 * dataOffset + TAG_BITS.count, 32),
  };
}

/** Its fields are read only if somebody asks, since most frames are wanted just for their samples. */
export class DelfiPacket implements Packet {
  readonly ok = true;
  readonly node = dictionary.name;
  readonly apid = dictionary.apid;
  readonly sequenceCount = 0;
  readonly service = undefined;
  readonly subtype = undefined;
  readonly time = undefined;
  readonly isReply = false;
  private read: Siblings | undefined;

  constructor(
    readonly name: string,
    readonly bytes: Uint8Array,
    readonly dataOffset: number,
    readonly layout: RecordLayout,
    readonly meaning: Meaning,
    readonly isCommand = false,
  ) {}

  get values(): Siblings {
    return (this.read ??= this.layout.read(new Reader(this.bytes.subarray(this.dataOffset))));
  }
}

/** One kind of telemetry frame. A sample is made anew only when its bits have changed. */
class FrameReader {
  private readonly fields;
  private samples: readonly Sample[] = [];

  constructor(
    readonly name: string,
    private readonly layout: RecordLayout,
    leaves: readonly Leaf[],
  ) {
    this.fields = leaves.flatMap((leaf) => {
      const parameter = dictionary.parameters.get(leaf.name);
      return parameter
        ? [{ leaf, parameter, firstBit: leaf.firstBit, bits: leaf.bits, count: -1 }]
        : [];
    });
  }

  read(bytes: Uint8Array, offset: number): Packet {
    const samples = this.samples.slice();
    let index = 0;
    for (const field of this.fields) {
      const count = bitsAt(bytes, 8 * offset + field.firstBit, field.bits);
      if (count !== field.count) {
        const { parameter, leaf } = field;
        field.count = count;
        samples[index] = { parameter, value: fromRaw(parameter.type, valueOf(leaf, count)) };
      }
      index++;
    }
    this.samples = samples;
    return new DelfiPacket(this.name, bytes, offset, this.layout, { samples });
  }
}

export class TelemetryReader {
  private readonly one = new FrameReader('frameOne', FRAME_ONE, LEAVES.one);
  private readonly two = new FrameReader('frameTwo', FRAME_TWO, LEAVES.two);
  private readonly flownTwo = new FrameReader('flownFrameTwo', FLOWN_FRAME_TWO, LEAVES.flownTwo);

  read(bytes: Uint8Array, offset: number): Packet | Damage {
    const length = bytes.length - offset;
    const isSecond = bitsAt(bytes, 8 * offset + TYPE_BIT, 1) === 1;
    if (!isSecond && length === FRAME_BYTES.one) return this.one.read(bytes, offset);
    if (isSecond && length === FRAME_BYTES.two) return this.two.read(bytes, offset);
    if (isSecond && length === FRAME_BYTES.flownTwo) return this.flownTwo.read(bytes, offset);
    return damage('length', `no telemetry frame of type ${Number(isSecond)} has ${length} bytes`);
  }
}

function meaningOf(name: string, values: Siblings): Meaning {
  if (name === 'verdict') {
    const { command, isStored, result } = values as ValueOf<typeof NOTICES.verdict.layout>;
    const failure = result === 'done' ? undefined : { code: result, reason: REFUSALS[result] };
    const step = { commandKey: command, stage: 'completed', isOnly: isStored } as const;
    return { verification: { ...step, ...(failure && { failure }) } };
  }
  if (name === 'event') {
    const type = dictionary.eventsById.get(values.event as number);
    return type ? { event: { type, data: values.data as Siblings } } : {};
  }
  const samples = Object.entries(values).flatMap(([key, value]) => {
    const parameter = dictionary.parameters.get(key);
    return parameter ? [{ parameter, value: value as Scalar }] : [];
  });
  return { samples };
}

/** Nothing if no notice begins so. */
export function readNotice(bytes: Uint8Array, offset: number): Packet | Damage | undefined {
  const found = Object.entries(NOTICES).find(([, { kind }]) => kind === bytes[offset]);
  if (!found) return undefined;
  const [name, notice] = found;
  const layout: RecordLayout = notice.layout;
  const end = bytes.length - u16.sizeBytes;
  if (end <= offset || crc16(bytes, offset, end) !== uint16At(bytes, end))
    return damage('checksum', `the CRC of a ${name} notice is wrong`);
  const decoded = decode(layout, bytes.subarray(offset + 1, end));
  if (!decoded.ok) return damage('length', `${name}: ${decoded.error.message}`);
  return new DelfiPacket(name, bytes, offset + 1, layout, meaningOf(name, decoded.value));
}
