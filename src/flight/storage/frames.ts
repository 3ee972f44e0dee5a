import { equalBytes, uint16At } from '../../core/bytes.js';
import { crc32, mendByCrc32 } from '../../core/crc.js';
import { countOnes } from '../../core/layout/bit-fields.js';
import type { Sequence } from '../../core/sequence.js';
import { ERASED, type Geometry, type Memory } from '../../hal/memory.js';

export const FRAME_VERSION = 1;
const LENGTH_BYTES = 4;
const HEADER_BYTES = 23;
const CRC_BYTES = 4;
/** Within the length at which a CRC-32 tells one flipped bit from two. */
const LONGEST_CONTENT_BYTES = 8192;
const WORD = 2 ** 32;

/** One write to a journal. Each tells the journal's whole extent, so the newest is all it needs. */
export interface Frame {
  /** False for one that only drops entries. */
  readonly isEntry: boolean;
  readonly label: number;
  /** The journal's positions once this is written. An entry's own is `end - 1`. */
  readonly first: number;
  readonly end: number;
  readonly time: number;
  readonly bytes: Uint8Array;
}

export interface FoundFrame extends Frame {
  readonly version: number;
  readonly isMended: boolean;
}

export const roundUp = (bytes: number, { unitBytes }: Geometry): number =>
  Math.ceil(bytes / unitBytes) * unitBytes;

/** The room that a frame takes. Its commit mark has a unit to itself, which a cut may spoil. */
export function frameBytes(geometry: Geometry, contentBytes: number): number {
  const written = LENGTH_BYTES + HEADER_BYTES + contentBytes + CRC_BYTES;
  return geometry.unitBytes + roundUp(written, geometry);
}

export function longestContent({ blockBytes, unitBytes }: Geometry): number {
  const room = blockBytes - unitBytes - LENGTH_BYTES - HEADER_BYTES - CRC_BYTES;
  return Math.min(room, LONGEST_CONTENT_BYTES);
}

/** By a majority of its bits, so that no upset makes or unmakes a commit. */
export const isMarked = (byte: number = ERASED): boolean => countOnes(byte) <= 4;

export const isErased = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === ERASED);

function encodeFrame(frame: Frame, offsetInBlock: number): Uint8Array {
  const { length } = frame.bytes;
  const crcAt = LENGTH_BYTES + HEADER_BYTES + length;
  const bytes = new Uint8Array(crcAt + CRC_BYTES);
  const view = new DataView(bytes.buffer);
  view.setUint16(0, length);
  view.setUint16(2, ~length);
  view.setUint8(4, (FRAME_VERSION << 1) | Number(frame.isEntry));
  view.setUint16(5, frame.label);
  view.setUint16(7, offsetInBlock);
  view.setUint16(9, Math.floor(frame.end / WORD));
  view.setUint32(11, frame.end);
  view.setUint32(15, frame.end - frame.first);
  view.setFloat64(19, frame.time);
  bytes.set(frame.bytes, LENGTH_BYTES + HEADER_BYTES);
  view.setUint32(crcAt, crc32(bytes.subarray(LENGTH_BYTES, crcAt)));
  return bytes;
}

/** `bytes` run from the header to the end of the CRC. They are mended in place. */
function decodeFrame(
  bytes: Uint8Array,
  offsetInBlock: number,
  isLengthMended: boolean,
): FoundFrame | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const crcAt = bytes.length - CRC_BYTES;
  const verdict = mendByCrc32(bytes.subarray(0, crcAt), view.getUint32(crcAt));
  // A frame that is out of its place is only the content of another.
  if (verdict === 'damaged' || view.getUint16(3) !== (offsetInBlock & 0xffff)) return undefined;
  const end = view.getUint16(5) * WORD + view.getUint32(7);
  return {
    version: view.getUint8(0) >> 1,
    isEntry: (view.getUint8(0) & 1) === 1,
    label: view.getUint16(1),
    first: end - view.getUint32(11),
    end,
    time: view.getFloat64(15),
    bytes: bytes.subarray(HEADER_BYTES, crcAt),
    isMended: isLengthMended || verdict === 'mended',
  };
}

/** The committed frame at an offset of a block, if there is one. `read` gives copies from it. */
export function readFrame(
  geometry: Geometry,
  offset: number,
  read: (offset: number, length: number) => Uint8Array,
): FoundFrame | undefined {
  const { unitBytes, blockBytes } = geometry;
  if (offset + frameBytes(geometry, 0) > blockBytes) return undefined;
  const front = read(offset, unitBytes + LENGTH_BYTES);
  const [length, copy] = [uint16At(front, unitBytes), uint16At(front, unitBytes + 2) ^ 0xffff];
  if (!isMarked(front[0]) || countOnes(length ^ copy) > 1) return undefined;
  const attempt = (contentBytes: number): FoundFrame | undefined => {
    if (offset + frameBytes(geometry, contentBytes) > blockBytes) return undefined;
    const bytes = read(offset + front.length, HEADER_BYTES + contentBytes + CRC_BYTES);
    return decodeFrame(bytes, offset, length !== copy);
  };
  return attempt(length) ?? (length === copy ? undefined : attempt(copy));
}

/**
 * Whether `block` holds just one frame, past mending, of a journal that has reached `end` with it.
 * A cut erase leaves damaged frames too, but theirs are older.
 */
export function holdsOnlyDamaged(geometry: Geometry, block: Uint8Array, end: number): boolean {
  const { unitBytes } = geometry;
  const view = new DataView(block.buffer, block.byteOffset + unitBytes, block.length - unitBytes);
  const length = Math.max(view.getUint16(0), view.getUint16(2) ^ 0xffff);
  return (
    isMarked(block[0]) &&
    view.getUint16(9) * WORD + view.getUint32(11) === end &&
    isErased(block.subarray(frameBytes(geometry, length))) &&
    !readFrame(geometry, 0, (offset, count) => block.slice(offset, offset + count))
  );
}

/** Writes a frame, reads it back, and only then commits it. Says whether it is committed. */
export function* writeFrame(memory: Memory, address: number, frame: Frame): Sequence<boolean> {
  const bytes = encodeFrame(frame, address % memory.blockBytes);
  const start = address + memory.unitBytes;
  if (yield* memory.program(start, bytes)) return false;
  if (!equalBytes(memory.read(start, bytes.length), bytes)) return false;
  return yield* writeMark(memory, address);
}

export function* writeMark(memory: Memory, address: number): Sequence<boolean> {
  yield* memory.program(address, Uint8Array.of(0));
  return isMarked(memory.read(address, 1)[0]);
}

/** Says whether the block now reads as erased. */
export function* eraseBlock(memory: Memory, block: number): Sequence<boolean> {
  if (yield* memory.erase(block)) return false;
  return isErased(memory.read(block * memory.blockBytes, memory.blockBytes));
}
