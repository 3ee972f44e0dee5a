import {
  type Outcome,
  recordOf,
  type Refusal,
  type Sequence,
  sumOf,
} from '../../../../core/index.js';
import {
  type Damage,
  FileStore,
  Journal,
  JournalBytes,
  type Memory,
  MendedMemory,
  MOST_FILES,
  partitions,
  Volume,
} from '../../../../flight/index.js';
import type { ErrorName } from '../../errors.js';
import type { Readable, Shelf } from '../../flight/downloads.js';
import { type VolumeName, VOLUMES } from '../commands/files.js';

const KIB = 1024;
const MIB = 1024 * KIB;
/** State folders hold these, so none may move. */
const FRAM1 = { system: 128 * KIB, schedule: 64 * KIB, files: 64 * KIB };
const SPARE_BLOCKS = { flash: 8, fram: 2 };

export const HOUSEKEEPING_LOG = '/flash0/1';
export const COMMAND_LOG = '/flash0/2';
export const TELEMETRY_BUFFER = '/fram2/0';
/** Journals that are made again whenever they are missing, with their capacities. */
export const SYSTEM_FILES: ReadonlyMap<string, number> = new Map([
  [HOUSEKEEPING_LOG, 2 * MIB],
  [COMMAND_LOG, 1 * MIB],
  [TELEMETRY_BUFFER, 100 * KIB],
]);
/** Of any other journal that is made because something is logged to it. */
const LOG_BYTES = { flash: 4 * MIB, fram: 32 * KIB };

export const ERROR_OF = {
  mended: 'bitMended',
  lost: 'dataLost',
  corrupt: 'fileSystemCorrupt',
  'bad-byte': 'badByte',
  'bad-block': 'badBlock',
} as const satisfies Record<string, ErrorName>;

export interface Place {
  readonly name: VolumeName;
  readonly volume: Volume;
  readonly number: number;
}

const kindOf = (name: VolumeName): 'flash' | 'fram' =>
  name.startsWith('flash') ? 'flash' : 'fram';

/** The one interface to the files of all seven memories. A path is `/flash0/4`. */
export class Files implements Shelf {
  /** In FRAM 1: the tables of all volumes, their flaws, and the error log. */
  readonly system: FileStore;
  readonly schedule: Journal;
  readonly memories: Readonly<Record<VolumeName, MendedMemory>>;
  readonly volumes: Readonly<Record<VolumeName, Volume>>;
  private readonly journalBytes = new WeakMap<Journal, JournalBytes>();

  constructor(
    chips: Readonly<Record<VolumeName, Memory>>,
    private readonly report: (error: ErrorName) => void,
  ) {
    const onDamage = (damage: Damage | keyof typeof ERROR_OF): void => report(ERROR_OF[damage]);
    const fram1 = partitions(chips.fram1, FRAM1);
    const files = (this.system = new FileStore(fram1.system, { onDamage }));
    this.schedule = new Journal(fram1.schedule, { onDamage });
    this.memories = recordOf(
      VOLUMES,
      (name) =>
        new MendedMemory(name === 'fram1' ? fram1.files : chips[name], {
          metadata: { files, path: `/${name}-flaws` },
          spareBlocks: SPARE_BLOCKS[kindOf(name)],
          onDamage,
        }),
    );
    this.volumes = recordOf(
      VOLUMES,
      (name) =>
        new Volume(this.memories[name], { metadata: { files, path: `/${name}` }, onDamage }),
    );
  }

  /** Each file has one spelling, so paths can be compared. */
  placeOf(path: string): Place | 'bad-data' {
    const [, directory, digits] = /^\/(\w+)\/(0|[1-9]\d{0,2})$/.exec(path) ?? [];
    const name = VOLUMES.find((each) => each === directory);
    const number = Number(digits);
    return name && number < MOST_FILES ? { name, volume: this.volumes[name], number } : 'bad-data';
  }

  space(): { capacityBytes: number; freeBytes: number } {
    const volumes = Object.values(this.volumes);
    return {
      capacityBytes: sumOf(volumes, ({ memory }) => memory.sizeBytes),
      freeBytes: sumOf(volumes, ({ freeBytes }) => freeBytes),
    };
  }

  list(): ReturnType<Shelf['list']> {
    return VOLUMES.flatMap((name) => [
      { path: `/${name}`, sizeBytes: 0, isDirectory: true },
      ...(this.volumes[name].files ?? []).map(({ number }) => {
        const path = `/${name}/${number}`;
        const file = this.open(path);
        return { path, sizeBytes: typeof file === 'string' ? 0 : file.sizeBytes };
      }),
    ]);
  }

  open(path: string, from?: number): Readable | Refusal {
    const place = this.placeOf(path);
    if (typeof place === 'string') return place;
    const { volume, number } = place;
    const file = volume.find(number);
    if (typeof file === 'string') return file;
    if (file.kind === 'journal') return this.openJournal(path, from);
    return { sizeBytes: file.sizeBytes, read: (at, length) => volume.read(number, at, length) };
  }

  read(path: string): Uint8Array | Refusal {
    const file = this.open(path);
    return typeof file === 'string' ? file : file.read(0, file.sizeBytes);
  }

  journal(path: string): Journal | Refusal {
    const place = this.placeOf(path);
    return typeof place === 'string' ? place : place.volume.journal(place.number);
  }

  /** Makes a journal, unless there is a file already. */
  *provide(path: string): Sequence<Outcome> {
    const place = this.placeOf(path);
    if (typeof place === 'string') return place;
    const { name, volume, number } = place;
    const found = volume.find(number);
    if (found !== 'unknown-id') return typeof found === 'string' ? found : undefined;
    const capacityBytes = SYSTEM_FILES.get(path) ?? LOG_BYTES[kindOf(name)];
    const refusal = yield* volume.create(number, 'journal', capacityBytes);
    return refusal === 'duplicate' ? undefined : refusal;
  }

  *restoreSystemFiles(): Sequence {
    for (const path of SYSTEM_FILES.keys()) yield* this.provide(path);
  }

  /** Adds an entry to a journal, which is made if need be, or bytes to the end of an image. */
  *append(path: string, bytes: Uint8Array, time: number): Sequence<Outcome> {
    const place = (yield* this.provide(path)) ?? this.placeOf(path);
    if (typeof place === 'string') return place;
    const file = place.volume.find(place.number);
    if (typeof file === 'string') return file;
    return file.kind === 'journal'
      ? yield* place.volume.append(place.number, bytes, time)
      : yield* this.write(place, file.sizeBytes, bytes);
  }

  /** To an image. */
  *write({ volume, number }: Place, offset: number, bytes: Uint8Array): Sequence<Outcome> {
    const refusal = yield* volume.write(number, offset, bytes);
    if (refusal === 'full') this.report('fileFull');
    return refusal;
  }

  private openJournal(path: string, wanted: number | undefined): Readable | Refusal {
    const journal = this.journal(path);
    if (typeof journal === 'string') return journal;
    const bytes = this.journalBytes.get(journal) ?? new JournalBytes(journal);
    this.journalBytes.set(journal, bytes);
    const from = wanted ?? journal.first;
    const sizeBytes = bytes.sizeFrom(from);
    if (typeof sizeBytes === 'string') return sizeBytes;
    return { sizeBytes, from, read: (offset, length) => bytes.read(from, offset, length) };
  }
}
