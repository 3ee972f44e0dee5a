import { crc32, type Refusal } from '../../../core/index.js';
import { isValidManifest, missingPages, pageCountOf } from '../../../protocol/index.js';
import { downloadCommands } from '../download-commands.js';
import type { MeshNode } from './mesh-node.js';

/** Of a map: 32 pages, which every queue on the way down has room for. */
const WINDOW_BYTES = 4;
const ENTRIES_PER_REPLY = 8;
const CHECKED_AT_ONCE_BYTES = 16_384;

/** Bytes that can be read piece by piece. */
export interface Readable {
  readonly sizeBytes: number;
  /** Of a journal, the entry that it begins with. */
  readonly from?: number;
  read(offset: number, length: number): Uint8Array | Refusal;
}

/** What a node offers for download. Paths that it lists take at most 16 bytes. */
export interface Shelf {
  space(): { readonly capacityBytes: number; readonly freeBytes: number };
  list(): { readonly path: string; readonly sizeBytes: number; readonly isDirectory?: boolean }[];
  /** `from` is what an earlier call gave, so that a journal reads the same while it grows. */
  open(path: string, from?: number): Readable | Refusal;
}

export const readableOf = (content: Uint8Array): Readable => ({
  sizeBytes: content.length,
  read: (offset, length) => content.subarray(offset, offset + length),
});

export function checksumOf(file: Readable): number | Refusal {
  let checksum = 0;
  for (let at = 0; at < file.sizeBytes; at += CHECKED_AT_ONCE_BYTES) {
    const piece = file.read(at, Math.min(CHECKED_AT_ONCE_BYTES, file.sizeBytes - at));
    if (typeof piece === 'string') return piece;
    checksum = crc32(piece, checksum);
  }
  return checksum;
}

/** A download keeps no state on board, so a reset costs it nothing. */
export function serveDownloads(subsystem: Pick<MeshNode, 'serve'>, shelf: Shelf): void {
  subsystem.serve(downloadCommands, {
    reportCatalogue({ repository }, request) {
      const above = `/${repository}/`.replace(/\/+/g, '/');
      const all = shelf.list();
      if (above !== '/' && !all.some(({ path }) => `${path}/` === above)) return 'unknown-id';
      const below = all
        .filter(({ path }) => path.startsWith(above))
        .map((entry) => ({ isDirectory: false, isLocked: false, ...entry }));
      const summary = { ...shelf.space(), total: below.length };
      for (let at = 0; at === 0 || at < below.length; at += ENTRIES_PER_REPLY)
        request.reply({ ...summary, entries: below.slice(at, at + ENTRIES_PER_REPLY) });
      return undefined;
    },
    reportFileManifest({ path, pageBytes }, request) {
      const file = shelf.open(path);
      if (typeof file === 'string') return file;
      const { sizeBytes, from = 0 } = file;
      if (!isValidManifest({ sizeBytes, pageBytes, checksum: 0 })) return 'full';
      const checksum = checksumOf(file);
      if (typeof checksum === 'string') return checksum;
      request.reply({ path, sizeBytes, pageBytes, checksum, from });
      return undefined;
    },
    requestFilePages({ path, tag, sizeBytes, pageBytes, from, ...window }, request) {
      const file = window.bitmap.length > WINDOW_BYTES ? 'bad-data' : shelf.open(path, from);
      if (typeof file === 'string') return file;
      const manifest = { sizeBytes, pageBytes, checksum: 0 };
      if (sizeBytes > file.sizeBytes || !isValidManifest(manifest)) return 'bad-data';
      for (const page of missingPages(window, pageCountOf(manifest))) {
        const offset = page * pageBytes;
        const data = file.read(offset, Math.min(pageBytes, sizeBytes - offset));
        if (typeof data === 'string') return data;
        request.reply({ tag, page, data });
      }
      return undefined;
    },
  });
}
