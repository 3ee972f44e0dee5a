import {
  bool,
  bounded,
  enumeration,
  list,
  named,
  noted,
  record,
  u8,
  u16,
  u32,
} from '../../../../core/index.js';
import { defineCommands } from '../../commands.js';
import { packetId, time } from '../../dictionary.js';
import { allErrorNames, ERROR_GROUPS } from '../../errors.js';
import { dictionary } from '../dictionary.js';

const table = enumeration(u8, { system: 0, adcs: 1 });
const group = named(u16, new Map(Object.entries(ERROR_GROUPS)));
export const on = noted(bool, { default: 'true' });

export const deviceCommands = defineCommands({
  enableDevices: {
    id: 70,
    about: 'Switch the I²C and SPI devices on, as after a fallback, or off',
    args: { on },
  },
  restartDevices: { id: 71, about: 'Power-cycle the I²C and SPI devices, if they are on' },
});

export const timeCommands = defineCommands({
  syncTime: { id: 72, about: 'Ask the EPS for the time now' },
});

export const configurationCommands = defineCommands({
  saveConfig: {
    id: 75,
    about: 'Write a table from RAM to this processor’s flash',
    args: { table },
  },
  loadConfig: { id: 76, about: 'Read a table from flash again', args: { table } },
  defaultConfig: { id: 77, about: 'Put a table’s defaults in RAM', args: { table } },
});

export const errorCommands = defineCommands({
  reportErrorLog: {
    id: 80,
    about: 'Ask for the errors and resets, oldest first',
    reply: {
      errors: list(
        u8,
        record({
          time,
          code: noted(named(u32, allErrorNames(dictionary)), 'The module, then the error'),
          count: u16,
        }),
      ),
    },
    replyName: 'errorLog',
  },
  clearErrorLog: { id: 81, about: 'Empty the error log', dangerous: true },
  muteErrors: {
    id: 82,
    about: 'Keep a group’s errors out of the log, or let them in again',
    args: { module: group, muted: on },
  },
  reportErrorCounts: {
    id: 83,
    about: 'Ask how many errors each group has had since boot, muted or not',
    reply: { modules: list(u8, record({ module: group, count: u32, muted: bool })) },
    replyName: 'errorCounts',
  },
});

export const bufferCommands = defineCommands({
  getBufferStatus: {
    id: 90,
    about: 'Ask which packets the telemetry buffer holds',
    reply: { packets: u16, firstId: packetId, nextId: packetId },
    replyName: 'bufferStatus',
  },
  resendPackets: {
    id: 91,
    about: 'Send packets of the telemetry buffer again',
    args: { packetIds: list(bounded(u8, { min: 1, max: 32 }), packetId) },
  },
  clearBuffer: { id: 92, about: 'Empty the telemetry buffer', dangerous: true },
});
