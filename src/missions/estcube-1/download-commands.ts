import { bool, bounded, list, noted, record, text, u8, u16, u32 } from '../../core/index.js';
import { manifestFields, pageFields, windowFields } from '../../protocol/index.js';
import { defineCommands } from './commands.js';

/** With its tag and number, a page fills a packet. It is a whole number of the flash's write buffers. */
export const FILE_PAGE_BYTES = 192;

export const path = noted(text(bounded(u8, { min: 1, max: 48 })), 'Such as /flash0/4');
export const pageBytes = noted(bounded(u16, { min: 1, max: FILE_PAGE_BYTES }), { unit: 'B' });
const from = noted(u32, { about: 'Of a journal, the first entry', default: '0' });
const tag = noted(u32, 'Chosen by the ground, to tell one download from another');

/** CDHS and the camera both serve these. */
export const downloadCommands = defineCommands({
  reportCatalogue: {
    id: 100,
    about: 'Ask for all below a directory, with sizes',
    args: { repository: noted(path, { default: '/' }) },
    reply: {
      capacityBytes: u32,
      freeBytes: u32,
      total: noted(u16, 'How many entries all the replies hold together'),
      entries: list(u8, record({ path, isDirectory: bool, isLocked: bool, sizeBytes: u32 })),
    },
    replyName: 'catalogue',
  },
  reportFileManifest: {
    id: 101,
    about: 'Ask for a file’s size and checksum',
    args: { path, pageBytes: noted(pageBytes, { default: String(FILE_PAGE_BYTES) }) },
    reply: { path, ...manifestFields, from },
    replyName: 'fileManifest',
  },
  requestFilePages: {
    id: 102,
    about: 'Ask for the pages that a map lacks',
    args: { path, tag, sizeBytes: manifestFields.sizeBytes, pageBytes, from, ...windowFields },
    reply: { tag, ...pageFields },
    replyName: 'filePage',
  },
});
