import { fdirBench } from '../../src/missions/index.js';
import { readFailureSheet } from '../../src/verify/sheets/fmea-sheet.js';
import { readMonitorSheet } from '../../src/ground/sheets/monitor-sheet.js';
import { csvSheet } from '../../src/ground/sheets/sheet.js';

export const MONITOR_HEADER = 'id,parameter,valid when,interval,repetitions,nominal,event,action';
export const FAILURE_HEADER = 'id,failure mode,inject,detect within,recover within,expect';

export const monitorsFrom = (text) => readMonitorSheet(csvSheet(text, 'monitors.csv'), fdirBench);
export const failuresFrom = (text) => readFailureSheet(csvSheet(text, 'failures.csv'), fdirBench);
export const monitorRows = (...rows) => monitorsFrom([MONITOR_HEADER, ...rows].join('\n'));
export const failureRows = (...rows) => failuresFrom([FAILURE_HEADER, ...rows].join('\n'));

export const failedIds = ({ trials }) =>
  trials.filter(({ verdict }) => verdict === 'fail').map(({ failure }) => failure.id);
