import { i8, integer, type IntegerLayout, seconds, u32 } from '../../../core/index.js';
import { defineDictionary } from '../../../protocol/index.js';
import { defineCommands } from '../commands.js';
import { health, HOUSEKEEPING_ID, Profile } from '../dictionary.js';
import { ENDPOINTS } from '../wire.js';

/** How many packets wait for the transmitter, with the one on the air. */
export const COM_PACKETS = 4;

/** All that comes by way of CDHS is paced. COM and the EPS say only little, and at once. */
export const isPaced = ([source]: Uint8Array): boolean =>
  source !== ENDPOINTS.com && source !== ENDPOINTS.eps;

const little = (sizeBytes: number, signed = false): IntegerLayout =>
  integer({ sizeBytes, signed, littleEndian: true });

export const dictionary = defineDictionary({
  name: 'com',
  apid: 3,
  parameters: {
    reboots: { id: 0, type: little(2), about: 'Boots after the first' },
    downlinkTemp: { id: 1, type: little(2, true), about: 'Of the transmitter; 0 in the simulator' },
    mcuTemp: { id: 2, type: little(2, true), about: 'Of the processor; 0 in the simulator' },
    rssiDbm: { id: 3, type: i8, unit: 'dBm', about: 'Of the last frame; 0 in the simulator' },
    afcHz: { id: 4, type: little(2, true), unit: 'Hz', about: 'Its offset; 0 in the simulator' },
    sent: { id: 5, type: little(4), about: 'Frames sent since boot' },
    received: { id: 6, type: little(4), about: 'Frames received since boot' },
    dropped: { id: 7, type: little(4), about: 'Packets that found the transmitter’s buffer full' },
    radioStatus: { id: 8, type: health, about: 'Whether the transceiver answers' },
    groundSilence: { id: 9, type: u32, unit: 's', about: 'Since the last valid frame' },
    framesForged: { id: 10, type: u32, about: 'Frames that were not sealed with the key' },
    framesReplayed: { id: 11, type: u32, about: 'Frames that had been taken before' },
    idleTime: {
      id: 12,
      type: u32,
      unit: 's',
      about: 'Since the transceiver was last restarted, or last heard a valid frame',
    },
  },
  events: {
    radioSuspect: { id: 1, severity: 'medium', about: 'The transceiver does not answer' },
    groundSilent: { id: 2, severity: 'low', about: 'Nothing has been heard for 20 minutes' },
  },
  housekeeping: {
    housekeeping: {
      id: HOUSEKEEPING_ID,
      about: 'The 21 bytes that the real COM sent',
      period: seconds(60),
      parameters: [
        'reboots',
        'downlinkTemp',
        'mcuTemp',
        'rssiDbm',
        'afcHz',
        'sent',
        'received',
        'dropped',
      ],
    },
    status: {
      id: 6,
      about: 'The state of the radio and its processor',
      period: seconds(20),
      parameters: [
        'radioStatus',
        'groundSilence',
        'framesForged',
        'framesReplayed',
        'resetCause',
        'uptime',
      ],
    },
  },
});

export const radioCommands = defineCommands({
  restartRadio: { id: 20, about: 'Power-cycle the transceiver' },
});

/** Served by CDHS. */
export const pacingCommands = defineCommands({
  readyToSend: {
    id: 60,
    about: 'From COM: one more packet has left',
    unanswered: true,
    immediate: true,
  },
});

export const profile = new Profile(dictionary, [radioCommands]);
