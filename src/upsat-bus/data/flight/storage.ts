import type { ValueOf } from '../../../core/layout/index.js';
import type { Sequence } from '../../../core/sequence.js';
import type { JournalEntry } from '../../../flight/storage/journal.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import {
  DELETE_MODE,
  LOG_NAMES,
  type LogName,
  LOGS,
  LONGEST_FILE_BYTES,
  SCRIPT_SLOTS,
  storageService,
  STORE,
} from '../storage-service.js';
import type { Card, Failure } from './card.js';
import type { Ring } from './ring.js';
import type { CommandSchedule } from './schedule.js';
import type { ScriptSlots } from './script-slots.js';

const FILE_NUMBER_BYTES = 2;
/** As many as one extended packet holds. */
const FILES_PER_PAGE = 204;

export interface Stores {
  readonly card: Card;
  readonly scripts: ScriptSlots;
  readonly schedule: CommandSchedule;
  /** What deleting store 14 does. */
  clearBackupRam(): void;
}

const isScript = (store: number): boolean => store >= 1 && store <= SCRIPT_SLOTS.length;
const logOf = (store: number): LogName | undefined =>
  LOG_NAMES.find((name) => STORE[name] === store);
const numbersFrom = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index);

type Summary = ValueOf<typeof storageService.catalogue.layout>['science'];
type Place = Summary['oldest'];

const stampOf = (entry?: JournalEntry): Omit<Place, 'number'> => ({
  sizeBytes: entry?.bytes.length ?? 0,
  writtenAt: entry?.time ?? 0,
});

function summaryOf(ring: Ring): Summary {
  const placeOf = (file: number): Place => ({
    number: ring.numberOf(file),
    ...stampOf(ring.read(file)),
  });
  return { files: ring.count, oldest: placeOf(1), newest: placeOf(ring.count) };
}

/** A store's contents by file number. Nothing if it is no store of files. */
function readerOf(
  { card, scripts, schedule }: Stores,
  store: number,
): ((file: number) => Uint8Array | undefined) | undefined {
  const log = logOf(store);
  if (log) return (file) => card.rings[log].read(file)?.bytes;
  if (isScript(store)) return () => scripts.get(store)?.file;
  return store === STORE.schedule ? (file) => schedule.fileOf(file) : undefined;
}

function* deleteFrom(
  stores: Stores,
  store: number,
  mode: number,
  count: number,
): Sequence<Failure> {
  const { card } = stores;
  const log = logOf(store);
  if (isScript(store)) return yield* stores.scripts.remove(store);
  if (mode === DELETE_MODE.remount) {
    card.remount();
    return undefined;
  }
  const isWhole = mode === DELETE_MODE.all || mode === DELETE_MODE.erase;
  if (store === STORE.schedule && isWhole) return yield* stores.schedule.clear();
  if (!log) return 'store-id';
  if (mode === DELETE_MODE.erase) return yield* card.erase([log]);
  const ring = card.rings[log];
  if (mode > DELETE_MODE.remount || (!isWhole && count > ring.count)) return 'data';
  return yield* ring.dropOldest(isWhole ? ring.count : count);
}

function* upload(
  stores: Stores,
  store: number,
  content: Uint8Array,
  time: number,
): Sequence<Failure> {
  if (isScript(store)) return yield* stores.scripts.put(store, content, time);
  const log = logOf(store);
  if (!log) return 'store-id';
  const fits = log === 'photos' ? content.length > 0 : content.length === LOGS[log].entryBytes;
  return fits ? yield* stores.card.rings[log].journal.append(content, time) : 'data-length';
}

/** Service 15. */
export function serveStorage(subsystem: UpsatNode, stores: Stores): void {
  const { card, scripts, schedule } = stores;
  const { realTimeClock } = subsystem.node.board;
  const messages = storageService;
  subsystem.serve(messages, {
    enableCard: () => card.switch(true),
    disableCard: () => card.switch(false),
    downloadFiles({ store, file: first, count }, request) {
      if (card.problem) return card.problem;
      const read = readerOf(stores, store);
      if (!read) return 'store-id';
      const log = logOf(store);
      const { batch, entryBytes } = log ? LOGS[log] : { batch: 1, entryBytes: 0 };
      if (count > batch) return 'data';
      const room = Math.floor(
        (LONGEST_FILE_BYTES + FILE_NUMBER_BYTES) / (entryBytes + FILE_NUMBER_BYTES),
      );
      const files = numbersFrom(first, Math.min(count, room)).flatMap((file) => {
        const content = read(file);
        return content ? { file, content } : [];
      });
      request.reply(messages.files, { store, files });
      return undefined;
    },
    deleteScienceBefore: ({ time }) =>
      card.change(STORE.science, () => card.rings.science.dropBefore(time)),
    deleteFiles({ store, mode, count }) {
      if (store !== STORE.backupRam || mode !== DELETE_MODE.erase)
        return card.change(store, () => deleteFrom(stores, store, mode, count));
      stores.clearBackupRam();
      return undefined;
    },
    reportCatalogue(_, request) {
      if (card.problem) return card.problem;
      const { science, wod, extendedWod, events } = card.rings;
      request.reply(messages.catalogue, {
        scripts: SCRIPT_SLOTS.map((slot) => {
          const { file, writtenAt = 0 } = scripts.get(slot) ?? {};
          return { isValid: file !== undefined, sizeBytes: file?.length ?? 0, writtenAt };
        }),
        science: summaryOf(science),
        wod: summaryOf(wod),
        extendedWod: summaryOf(extendedWod),
        events: summaryOf(events),
      });
      return undefined;
    },
    uploadFile: ({ store, content }) =>
      card.change(store, () => upload(stores, store, content, realTimeClock.now())),
    formatCard: ({ store }) =>
      card.change(store, function* () {
        return (yield* card.erase(['files', ...LOG_NAMES])) ?? (yield* schedule.clear());
      }),
    listFiles({ store, file }, request) {
      const log = logOf(store);
      if (card.problem ?? !log) return card.problem ?? 'store-id';
      const ring = card.rings[log];
      const first = Math.max(1, file);
      const count = Math.min(FILES_PER_PAGE, ring.count - first + 1);
      const files = numbersFrom(first, count).map((each) => ({
        file: each,
        ...stampOf(ring.read(each)),
      }));
      request.reply(messages.fileList, {
        store,
        next: first + count > ring.count ? 0 : first + count,
        files,
      });
      return undefined;
    },
  });
}
