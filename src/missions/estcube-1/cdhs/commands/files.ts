import { bounded, bytes, enumeration, noted, u8, u16, u32 } from '../../../../core/index.js';
import { manifestFields, mapReportFields } from '../../../../protocol/index.js';
import { defineCommands } from '../../commands.js';
import { endpoint, time } from '../../dictionary.js';
import { FILE_PAGE_BYTES, pageBytes, path } from '../../download-commands.js';
import { carried as commands, carriedCommand, LAST_ID } from '../../wire.js';

/** FRAM 0 takes firmware on its way up, and holds no files. */
export const VOLUMES = ['fram1', 'fram2', 'fram3', 'fram4', 'flash0', 'flash1', 'flash2'] as const;
export type VolumeName = (typeof VOLUMES)[number];

/** Of a page map in one reply: 512 pages. */
export const MAP_WINDOW_BYTES = 64;

const volume = enumeration(u8, {
  fram1: 1,
  fram2: 2,
  fram3: 3,
  fram4: 4,
  flash0: 16,
  flash1: 17,
  flash2: 18,
});
const kind = enumeration(u8, { image: 2, journal: 4 });
const length = bounded(u8, { min: 0, max: FILE_PAGE_BYTES });
const data = bytes(length);

export const fileCommands = defineCommands({
  createFile: {
    id: 103,
    about: 'Make a file of fixed capacity',
    args: { path, kind, capacityBytes: noted(u32, { unit: 'B' }) },
  },
  deleteFile: { id: 104, about: 'Delete a file', args: { path }, dangerous: true },
  clearFile: { id: 105, about: 'Empty a file', args: { path }, dangerous: true },
  getFileInfo: {
    id: 106,
    about: 'Ask what a file is',
    args: { path },
    reply: { kind, capacityBytes: u32, sizeBytes: u32, entries: noted(u32, 'Of a journal') },
    replyName: 'fileInfo',
  },
  readFile: {
    id: 107,
    about: 'Read a part of a file',
    args: { path, offset: u32, length },
    reply: { offset: u32, data },
    replyName: 'filePart',
  },
  writeFile: { id: 108, about: 'Write a part of an image file', args: { path, offset: u32, data } },
  getVolume: {
    id: 109,
    about: 'Ask for the state of a file system',
    args: { volume },
    reply: { files: u8, freeBytes: u32, badBytes: u16, badBlocks: u8 },
    replyName: 'volume',
  },
  formatVolume: {
    id: 110,
    about: 'Delete all files of a file system',
    args: { volume },
    dangerous: true,
  },
});

export const uploadCommands = defineCommands({
  beginUpload: {
    id: 120,
    about: 'Begin or resume an upload',
    args: { path, ...manifestFields, pageBytes },
  },
  uploadPage: {
    id: 121,
    about: 'One page of the upload',
    args: { page: u16, data: bytes(bounded(u16, { min: 0, max: FILE_PAGE_BYTES })) },
  },
  finishUpload: { id: 122, about: 'Check the upload' },
  abortUpload: { id: 123, about: 'Drop the upload' },
  reportUploadMap: {
    id: 124,
    about: 'Ask which pages have come',
    reply: { path: noted(path, '/ if there is no upload'), ...mapReportFields },
    replyName: 'uploadMap',
  },
});

const filter = { source: endpoint, id: bounded(u16, { min: 0, max: LAST_ID }), path };

export const logCommands = defineCommands({
  ilog: { id: 130, about: 'Run commands, and log their replies to /flash0/2', args: { commands } },
  ilog2: {
    id: 131,
    about: 'Run commands, and log their replies to a file, which is made if need be',
    args: {
      type: enumeration(u8, { fram: 0, flash: 1 }),
      index: noted(u8, 'Of the file system'),
      file: u8,
      commands,
    },
  },
  readLog: {
    id: 132,
    about: 'Read entries of a journal from a time on, one reply each',
    args: { path, since: time, count: noted(bounded(u8, { min: 1, max: 32 }), { default: '8' }) },
    reply: { time, entry: carriedCommand },
    replyName: 'logEntry',
  },
  addFilter: {
    id: 133,
    about: 'Log each message of this id that passes from this endpoint',
    args: filter,
  },
  clearFilters: { id: 134, about: 'Log no more of the passing traffic' },
  getFilters: {
    id: 135,
    about: 'Ask for the filters, one reply each',
    reply: filter,
    replyName: 'filter',
  },
});
