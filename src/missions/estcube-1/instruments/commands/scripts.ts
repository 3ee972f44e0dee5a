import { list, noted, text, u8 } from '../../../../core/index.js';
import { defineCommands } from '../../commands.js';
import { instant } from './attitude.js';

export const SCRIPT_LOG = { lines: 16, lineBytes: 200 } as const;

const path = noted(text(u8), 'Of its file');
const json = noted(text(u8), 'A JSON object');

export const scriptCommands = defineCommands({
  startScript: {
    id: 760,
    about: 'Run a script from a file',
    args: { path, args: noted(json, { default: '{}' }) },
  },
  stopScript: { id: 761, about: 'End a script at once', args: { path }, immediate: true },
  stopScripts: { id: 762, about: 'End every script at once', immediate: true },
  passToScript: { id: 763, about: 'Pass values to a script', args: { path, values: json } },
  getScripts: {
    id: 764,
    about: 'Ask which scripts are running',
    reply: { paths: list(u8, text(u8)) },
    replyName: 'scripts',
  },
  getScriptLog: {
    id: 765,
    about: `Ask for the last ${SCRIPT_LOG.lines} lines of scripts: logs, starts, steps and ends`,
    reply: { at: instant, line: text(u8) },
    replyName: 'scriptLine',
  },
});
