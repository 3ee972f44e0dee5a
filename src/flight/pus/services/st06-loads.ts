import { concatBytes } from '../../../core/bytes.js';
import { crc16 } from '../../../core/crc.js';
import type { Outcome } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import { sumOf } from '../../../core/statistics.js';
import { type Path, storePathOf } from '../../../protocol/pus/paths.js';
import type { Area, Space } from '../../memory/areas.js';
import type { FileStore } from '../../storage/file-store.js';
import type { PusRequest } from '../request.js';

/** A transfer to or from a file is held whole in the node's own memory. */
const MOST_FILE_BYTES = 2 ** 20;

export interface Block {
  readonly offset: number;
  readonly data: Uint8Array;
  readonly checksum: number;
}

const totalOf = (areas: readonly Area[]): number => sumOf(areas, ({ length }) => length);

function allowsAll(space: Space, areas: readonly Area[], request: PusRequest): boolean {
  const allowed = request.allOrNone(areas, (area) => (space.allows(area) ? area : 'bad-data'));
  return allowed !== undefined;
}

/** Nothing is written unless every block fits and matches its checksum. */
export function* load(
  space: Space,
  { blocks }: { blocks: readonly Block[] },
  request: PusRequest,
): Sequence<Outcome> {
  const { memory } = space;
  if (memory.writeRefusal) return memory.writeRefusal;
  const areas = blocks.map(({ offset, data }) => ({ offset, length: data.length }));
  if (!allowsAll(space, areas, request)) return undefined;
  request.start();
  if (blocks.some(({ data, checksum }) => crc16(data) !== checksum)) return 'corrupt';
  for (const block of blocks) {
    const refusal = yield* memory.write(space.addressOf(block), block.data);
    if (refusal) return refusal;
  }
  return undefined;
}

export function* loadFromFile(
  files: FileStore | undefined,
  space: Space,
  values: { path: Path; areas: readonly (Area & { fileOffset: number; checksum: number })[] },
  request: PusRequest,
): Sequence<Outcome> {
  const path = storePathOf(values.path);
  if (path === undefined || totalOf(values.areas) > MOST_FILE_BYTES) return 'bad-data';
  const blocks = request.allOrNone(values.areas, ({ offset, fileOffset, length, checksum }) => {
    const data = files?.read(path, fileOffset, length) ?? 'unknown-id';
    if (typeof data === 'string') return data;
    return data.length === length ? { offset, data, checksum } : 'bad-data';
  });
  return blocks && (yield* load(space, { blocks }, request));
}

/** The areas are read in one instant, and lie end to end in the file, which must be new or empty. */
export function* dumpToFile(
  files: FileStore | undefined,
  space: Space,
  values: { path: Path; areas: readonly Area[] },
  request: PusRequest,
): Sequence<Outcome> {
  const path = storePathOf(values.path);
  if (path === undefined || totalOf(values.areas) > MOST_FILE_BYTES) return 'bad-data';
  if (!files) return 'unknown-id';
  const parts = request.allOrNone(values.areas, (area) =>
    space.allows(area) ? space.read(area) : 'bad-data',
  );
  if (!parts) return undefined;
  request.start();
  const existing = files.stat(path);
  if (typeof existing !== 'string' && existing.sizeBytes > 0) return 'duplicate';
  return yield* files.write(path, concatBytes(parts));
}
