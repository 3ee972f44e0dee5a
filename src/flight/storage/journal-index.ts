import { blockCountOf, ERASED, type Memory } from '../../hal/memory.js';
import {
  type FoundFrame,
  type Frame,
  FRAME_VERSION,
  frameBytes,
  holdsOnlyDamaged,
  isErased,
  isMarked,
  readFrame,
  roundUp,
} from './frames.js';

/** The entries of one block. One that is damaged leaves a hole in both lists. */
interface Segment {
  readonly block: number;
  readonly start: number;
  readonly offsets: number[];
  readonly times: number[];
  /** The latest time in this segment and those before it. It never falls, even if the clock does. */
  latest: number;
}

export const endOf = ({ start, offsets }: Segment): number => start + offsets.length;

/** The index of the first item that passes, in a list where all that follow it pass too. */
export function bisect<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Where a journal's entries lie. It is kept in RAM only, and rebuilt from the frames at boot. */
export class JournalIndex {
  first = 0;
  end = 0;
  /** The blocks that hold entries, oldest first. */
  readonly segments: Segment[] = [];
  /** The block of the newest frame, and the offset from which it is erased. */
  head: { readonly block: number; free: number } | undefined;
  isNewerFormat = false;
  /** What the scan came across. */
  readonly found = { mended: 0, lost: 0 };

  note(frame: Omit<Frame, 'bytes'>, block: number, offset: number): void {
    const { segments } = this;
    this.first = Math.max(this.first, frame.first);
    this.end = frame.end;
    if (frame.isEntry) {
      let segment = segments.at(-1);
      if (segment?.block !== block) {
        const latest = segment?.latest ?? -Infinity;
        segments.push((segment = { block, start: frame.end - 1, offsets: [], times: [], latest }));
      }
      segment.offsets[frame.end - 1 - segment.start] = offset;
      segment.times[frame.end - 1 - segment.start] = frame.time;
      segment.latest = Math.max(segment.latest, frame.time);
    }
    while (segments[0] && endOf(segments[0]) <= this.first) segments.shift();
  }

  locate(position: number): { block: number; offset: number } | undefined {
    const segment = this.segments[bisect(this.segments, (each) => endOf(each) > position)];
    const offset = segment?.offsets[position - segment.start];
    return segment && offset !== undefined ? { block: segment.block, offset } : undefined;
  }

  find(time: number): number {
    const { segments, first } = this;
    for (let at = bisect(segments, ({ latest }) => latest >= time); at < segments.length; at++) {
      const { start, times } = segments[at] as Segment;
      const index = times.findIndex((each, place) => each >= time && start + place >= first);
      if (index >= 0) return start + index;
    }
    return this.end;
  }
}

interface ScannedBlock {
  readonly block: number;
  readonly frames: readonly (Omit<FoundFrame, 'bytes'> & { offset: number })[];
  readonly free: number;
  /** Whether something was committed after its last sound frame. */
  readonly endsDamaged: boolean;
}

/** Steps over whatever is torn or damaged, unit by unit, until it meets a frame again. */
function scanBlock(memory: Memory, block: number, label: number): ScannedBlock {
  const bytes = memory.read(block * memory.blockBytes, memory.blockBytes);
  const read = (offset: number, length: number): Uint8Array => bytes.slice(offset, offset + length);
  const used = roundUp(bytes.findLastIndex((byte) => byte !== ERASED) + 1, memory);
  const frames = [];
  let after = 0;
  for (let offset = 0; offset < used;) {
    const found = isMarked(bytes[offset]) ? readFrame(memory, offset, read) : undefined;
    if (!found) {
      offset += memory.unitBytes;
      continue;
    }
    const { bytes: content, ...frame } = found;
    if (frame.label === label) frames.push({ ...frame, offset });
    after = offset += frameBytes(memory, content.length);
  }
  return { block, frames, free: Math.max(used, after), endsDamaged: isMarked(bytes[after]) };
}

/** Only reads, so a cut during recovery can do no harm. */
export function scanJournal(memory: Memory, label: number): JournalIndex {
  const index = new JournalIndex();
  const blocks = [];
  const unread = [];
  for (let block = 0; block < blockCountOf(memory); block++) {
    if (isErased(memory.read(block * memory.blockBytes, memory.unitBytes + 4))) continue;
    const scanned = scanBlock(memory, block, label);
    const newest = scanned.frames.at(-1);
    if (newest) blocks.push({ ...scanned, first: newest.first, end: newest.end });
    else unread.push(block);
  }
  blocks.sort((left, right) => left.end - right.end || left.first - right.first);
  const head = blocks.at(-1);
  const nextEnd = (head?.end ?? 0) + 1;
  // It gets no position, since a cut erase may by rare chance leave the same bytes.
  for (const block of unread) {
    const bytes = memory.read(block * memory.blockBytes, memory.blockBytes);
    if (holdsOnlyDamaged(memory, bytes, nextEnd)) index.found.lost++;
  }
  if (!head) return index;

  for (const { block, frames } of blocks) {
    for (const frame of frames) {
      index.isNewerFormat ||= frame.version > FRAME_VERSION;
      index.note(frame, block, frame.offset);
      if (frame.isMended && frame.end > head.first) index.found.mended++;
    }
  }
  // It keeps its position, so that reading it tells of the loss.
  if (head.endsDamaged) index.end++;
  index.head = { block: head.block, free: head.free };
  for (let position = index.first; position < index.end; position++) {
    if (!index.locate(position)) index.found.lost++;
  }
  return index;
}
