import type { Outcome, Sequence } from '../../../../core/index.js';
import { serveDownloads } from '../../flight/downloads.js';
import { fileCommands } from '../commands/files.js';
import type { Cdhs } from './cdhs.js';
import { type Place, SYSTEM_FILES } from './files.js';
import { isRaw, rawStretchOf } from './memories.js';

export function serveFiles(cdhs: Cdhs): void {
  const { files } = cdhs;

  /** What the satellite keeps for itself can be read and emptied, but not replaced. */
  function change(
    path: string,
    work: (place: Place) => Sequence<Outcome>,
  ): Outcome | Sequence<Outcome> {
    const place = SYSTEM_FILES.has(path) ? 'protected' : files.placeOf(path);
    return typeof place === 'string' ? place : work(place);
  }

  serveDownloads(cdhs, {
    space: () => files.space(),
    list: () => files.list(),
    open: (path, from) => (isRaw(path) ? rawStretchOf(cdhs, path) : files.open(path, from)),
  });
  cdhs.serve(fileCommands, {
    createFile: ({ path, kind, capacityBytes }) =>
      change(path, ({ volume, number }) => volume.create(number, kind, capacityBytes)),
    deleteFile: ({ path }) => change(path, ({ volume, number }) => volume.remove(number)),
    writeFile: ({ path, offset, data }) =>
      change(path, (place) => files.write(place, offset, data)),
    clearFile({ path }) {
      const place = files.placeOf(path);
      return typeof place === 'string' ? place : place.volume.clear(place.number);
    },
    getFileInfo({ path }, request) {
      const place = files.placeOf(path);
      const file = typeof place === 'string' ? place : place.volume.find(place.number);
      if (typeof file === 'string') return file;
      const [content, journal] = [files.open(path), files.journal(path)];
      if (typeof content === 'string') return content;
      const entries = typeof journal === 'string' ? 0 : journal.count;
      request.reply({ ...file, sizeBytes: content.sizeBytes, entries });
      return undefined;
    },
    readFile({ path, offset, length }, request) {
      const file = files.open(path);
      const data = typeof file === 'string' ? file : file.read(offset, length);
      if (typeof data === 'string') return data;
      request.reply({ offset, data });
      return undefined;
    },
    getVolume({ volume: name }, request) {
      const { files: held, freeBytes } = files.volumes[name];
      if (!held) return 'device-failed';
      const { badBytes, badBlocks } = files.memories[name];
      request.reply({ files: held.length, freeBytes, badBytes, badBlocks });
      return undefined;
    },
    *formatVolume({ volume }) {
      const refusal = yield* files.volumes[volume].format();
      yield* files.restoreSystemFiles();
      return refusal;
    },
  });
}
