import { type Dictionary, ERROR_MODULES, errorCode, errorNames } from '../../protocol/index.js';

/** The groups of the error log, after those that every mission has. */
export const ERROR_GROUPS = {
  ...ERROR_MODULES,
  icp: 4,
  i2c: 5,
  spi: 6,
  scheduler: 7,
  files: 8,
  time: 9,
};

const { icp, i2c, spi, scheduler, files, time } = ERROR_GROUPS;

/** Each error's group, and its number there. Stored logs hold both, so neither may change. */
export const ERRORS = {
  frameDamaged: [icp, 0],
  packetDropped: [icp, 1],
  epsUnacknowledged: [icp, 2],
  comUnacknowledged: [icp, 3],
  cameraUnacknowledged: [icp, 4],
  cdhsUnacknowledged: [icp, 5],
  epsLeftAlone: [icp, 6],
  i2cBlocked: [i2c, 0],
  spiTimeout: [spi, 0],
  queueFull: [scheduler, 0],
  commandFailed: [scheduler, 1],
  commandMissed: [scheduler, 2],
  fileFull: [files, 0],
  badByte: [files, 1],
  badBlock: [files, 2],
  bitMended: [files, 3],
  dataLost: [files, 4],
  fileSystemCorrupt: [files, 5],
  configurationRefused: [files, 6],
  entryLost: [files, 7],
  timeSyncFailed: [time, 0],
  timeMarkMissing: [time, 1],
} as const;

export type ErrorName = keyof typeof ERRORS;

export function allErrorNames(dictionary: Dictionary): Map<string, number> {
  const own = Object.entries(ERRORS).map(
    ([name, [group, error]]) => [name, errorCode(group, error)] as const,
  );
  return new Map([...errorNames(dictionary), ...own]);
}
