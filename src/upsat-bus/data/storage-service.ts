import {
  bool,
  bounded,
  bytes,
  deduced,
  type Layout,
  list,
  noted,
  record,
  type TimeLayout,
  u8,
  u16,
} from '../../core/layout/index.js';
import { keysOf } from '../../core/records.js';
import { ms } from '../../core/time.js';
import { qb50Time, u16le, u32le, withNames } from '../dialect/numbers.js';
import { command, dangerous, defineService, report, selectedBy } from '../dialect/service.js';

export const SCRIPT_SLOTS = [1, 2, 3, 4, 5, 6, 7] as const;

export const STORE = {
  ...Object.fromEntries(SCRIPT_SLOTS.map((slot) => [`script${slot}`, slot])),
  science: 8,
  wod: 9,
  extendedWod: 10,
  events: 11,
  photos: 12,
  schedule: 13,
  backupRam: 14,
} as const;

export const MOST_LOG_ENTRIES = 5000;
/** What one extended packet holds beside the store and the file's number. */
export const LONGEST_FILE_BYTES = 2047;

/** The rings. An entry has exactly `entryBytes`, but for a photo. `batch` come in one download. */
export const LOGS = {
  science: { entryBytes: 196, batch: 9 },
  wod: { entryBytes: 228, batch: 9 },
  extendedWod: { entryBytes: 196, batch: 9 },
  events: { entryBytes: 16, batch: 3 },
  photos: { entryBytes: LONGEST_FILE_BYTES, batch: 1 },
} as const;

export type LogName = keyof typeof LOGS;
export const LOG_NAMES = keysOf(LOGS);
const FIXED_LOGS = LOG_NAMES.filter((name) => name !== 'photos');

/** UPSat treats modes 0 to 5 alike. Mode 9 is not UPSat's. */
export const DELETE_MODE = { oldest: 0, erase: 6, all: 7, remount: 8 } as const;
const BEFORE_A_DATE = 9;

const FAT_YEARS = { first: 1980, last: 2107 };

/** FAT's date and then its time, to two seconds. All zeros, for no file, is Unix time 0. */
const fatTime: TimeLayout = {
  kind: 'time',
  sizeBytes: 4,
  read(reader) {
    const [date, time] = [u16le.read(reader), u16le.read(reader)];
    const day = [FAT_YEARS.first + (date >> 9), ((date >> 5) & 15) - 1, date & 31] as const;
    return date === 0 ? 0 : ms(Date.UTC(...day, time >> 11, (time >> 5) & 63, 2 * (time & 31)));
  },
  write(writer, time) {
    const date = new Date(time / ms(1));
    const year = date.getUTCFullYear();
    const isHeld = year >= FAT_YEARS.first && year <= FAT_YEARS.last;
    const day =
      ((year - FAT_YEARS.first) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
    const clock =
      (date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1);
    u16le.write(writer, isHeld ? day : 0);
    u16le.write(writer, isHeld ? clock : 0);
  },
};

const store = withNames(u8, STORE);
const ignoredStore = noted(store, { about: 'Ignored', default: 'script1' });
const stamp = { sizeBytes: u32le, writtenAt: fatTime };
const ringPlace = record({ number: noted(u16le, 'Its place in the ring, 1 to 5000'), ...stamp });
const ring = record({ files: u16le, oldest: ringPlace, newest: ringPlace });

const filesOf = (size: number | 'rest'): Layout<readonly { file: number; content: Uint8Array }[]> =>
  list('rest', record({ file: u16le, content: bytes(size) }));

export const storageService = defineService(15, {
  enableCard: command(1, 'Switch the card on', {}),
  disableCard: dangerous(command(2, 'Switch the card off', {})),
  files: report(8, 'Files of a store', {
    store,
    files: deduced(
      'store',
      new Map(FIXED_LOGS.map((name) => [STORE[name], filesOf(LOGS[name].entryBytes)])),
      filesOf('rest'),
    ),
  }),
  downloadFiles: command(9, 'Ask for files', {
    store,
    file: noted(u16, { about: 'The first; 1 is the oldest', default: '1' }),
    count: noted(bounded(u8, { min: 1, max: 9 }), {
      about: 'Up to 9 of a log, 3 events, or 1 of any other',
      default: '1',
    }),
  }),
  // Before `deleteFiles`, whose subtype it shares.
  deleteScienceBefore: selectedBy(
    [STORE.science, BEFORE_A_DATE],
    dangerous(command(11, 'Delete the science data from before a date', { time: qb50Time })),
  ),
  deleteFiles: dangerous(
    command(11, 'Delete a script, or files of a log', {
      store,
      mode: noted(withNames(u8, DELETE_MODE), { default: 'oldest' }),
      count: noted(u16, { about: 'How many of the oldest', default: '0' }),
    }),
  ),
  reportCatalogue: command(12, 'Ask what the stores hold', { store: ignoredStore }),
  catalogue: report(13, 'What the stores hold', {
    scripts: list(SCRIPT_SLOTS.length, record({ isValid: bool, ...stamp })),
    science: ring,
    wod: ring,
    extendedWod: ring,
    events: ring,
  }),
  uploadFile: command(14, 'Store a script in an empty slot, or add a file to a log', {
    store,
    file: noted(u16, { about: 'Ignored', default: '0' }),
    content: bytes('rest'),
  }),
  formatCard: dangerous(command(15, 'Erase all stores', { store: ignoredStore })),
  listFiles: command(16, 'Ask for a page of a log’s files', {
    store,
    file: noted(u16, { about: 'The first; 1 is the oldest', default: '1' }),
  }),
  fileList: report(17, 'A page of a log’s files', {
    store,
    next: noted(u16le, 'Where the next page begins, or 0'),
    files: list('rest', record({ file: u16le, ...stamp })),
  }),
});
