import {
  bool,
  decode,
  encode,
  type Layout,
  LayoutError,
  list,
  noted,
  Reader,
  record,
  type ValueOf,
} from '../../core/layout/index.js';
import { qb50Time } from './numbers.js';
import { WOD_FIELDS, WOD_SETS, type Wod, wodSet, type WodSet } from './wod.js';

/** By field, the raw values between which the satellite counts as well. */
const NORMAL_RANGES = [
  [130, 196],
  [65, 255],
  [0, 114],
  [0, 114],
  [80, 255],
  [80, 255],
  [80, 255],
] as const;
const SET_BITS = 1 + 8 * NORMAL_RANGES.length;

export const WOD_FRAME_BYTES = 4 + (WOD_SETS * SET_BITS) / 8;

const markedSet = record({
  isNormal: noted(bool, 'QB50’s mode bit: all seven values are in range'),
  ...WOD_FIELDS,
});
type MarkedSet = ValueOf<typeof markedSet>;

const inRange = (raw: Uint8Array, start: number): boolean =>
  NORMAL_RANGES.every(([low, high], field) => {
    const byte = raw[start + field] ?? 0;
    return byte >= low && byte <= high;
  });

function modeBitsOf(sets: readonly WodSet[]): boolean[] {
  const raw = encode(plainSets, sets);
  return sets.map((_, index) => inRange(raw, index * NORMAL_RANGES.length));
}

/** Calls `visit` for each byte of `markedSet`s, with the bit at which that byte ends when packed. */
function forEachByte(sets: number, visit: (index: number, endBit: number) => void): void {
  for (let index = 0; index < 8 * sets; index++)
    visit(index, SET_BITS * (index >> 3) + 1 + 8 * (index & 7));
}

const plainSets = list('rest', wodSet);
const looseSets = list('rest', markedSet);

/** Sets of 57 bits, one straight after another, and then zeros up to a whole byte. */
const packedSets: Layout<readonly MarkedSet[]> = {
  ...looseSets,
  read(reader) {
    const packed = reader.take(reader.remaining);
    const count = Math.floor((8 * packed.length) / SET_BITS);
    const spareBits = 8 * packed.length - count * SET_BITS;
    if (count === 0 || count > WOD_SETS || spareBits > 7 || (packed.at(-1) ?? 0) % 2 ** spareBits)
      throw new LayoutError('length', `is not 1 to ${WOD_SETS} sets of ${SET_BITS} bits`);
    const loose = new Uint8Array(8 * count);
    forEachByte(count, (index, endBit) => {
      const last = (endBit - 1) >> 3;
      const pair = ((packed[last - 1] ?? 0) << 8) | (packed[last] ?? 0);
      loose[index] = (pair >> (-endBit & 7)) & (index % 8 === 0 ? 1 : 0xff);
    });
    return looseSets.read(new Reader(loose));
  },
  write(writer, sets) {
    const loose = encode(looseSets, sets);
    const packed = new Uint8Array(Math.ceil((sets.length * SET_BITS) / 8));
    forEachByte(sets.length, (index, endBit) => {
      const last = (endBit - 1) >> 3;
      const pair = (loose[index] ?? 0) << (-endBit & 7);
      packed[last] = (packed[last] ?? 0) | pair;
      if (last > 0) packed[last - 1] = (packed[last - 1] ?? 0) | (pair >> 8);
    });
    writer.put(packed);
  },
};

/** Whole-orbit data as QB50 has it on the air: bare in an AX.25 frame, outside any packet. */
export const wodFrame = record({ time: qb50Time, sets: packedSets });
type WodFrame = ValueOf<typeof wodFrame>;

export function encodeWodFrame({ time, sets }: Wod): Uint8Array {
  const bits = modeBitsOf(sets);
  const marked = sets.map((set, index) => ({ isNormal: bits[index] === true, ...set }));
  return encode(wodFrame, { time, sets: marked });
}

/** It has no header and no checksum, so only its size and its mode bits say that it is one. */
export function parseWodFrame(bytes: Uint8Array): WodFrame | undefined {
  const decoded = decode(wodFrame, bytes);
  if (!decoded.ok) return undefined;
  const { sets } = decoded.value;
  return modeBitsOf(sets).every((bit, at) => bit === sets[at]?.isNormal)
    ? decoded.value
    : undefined;
}
