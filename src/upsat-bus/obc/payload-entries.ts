import { enumeration, u8 } from '../../core/layout/index.js';
import { STORE } from '../data/storage-service.js';
import { APP, STATUS } from '../dialect/ids.js';
import { u16le, u32le, withNames } from '../dialect/numbers.js';

/** The OBC's parameters for card, camera and science unit, with ids from 50. */
export const payloadParameters = {
  cardError: { id: 50, type: u8, about: 'The card’s last error, as a status; 0 if none' },
  isCardOn: { id: 51, type: u8, about: '1 while the card is on' },
  cardErrorStore: { id: 52, type: u16le, about: 'The store in which that error was met' },
  isCameraOn: { id: 53, type: u8, about: '1 while the camera is on' },
  scienceStart: { id: 54, type: u32le, unit: 's', about: 'When the script engine started' },
  lastScript: { id: 55, type: u8, about: 'The script that last took over' },
  areScriptsOn: { id: 56, type: u8, about: '1 while a script is in force' },
  isScienceOn: { id: 57, type: u8, about: '1 unless scripts have been stopped' },
  runsOnTime: { id: 58, type: u16le, about: 'Sequences that began on time' },
  runsLate: { id: 59, type: u16le, about: 'Sequences that began late' },
  entriesLost: { id: 60, type: u16le, about: 'Log entries that the card did not take' },
} as const;

export const payloadEvents = {
  unitError: {
    id: 9,
    severity: 'medium',
    about: 'The science unit has failed',
    data: { cause: withNames(u8, { 'own-error': 0xbb, silent: 0xf0 }) },
  },
  scriptStart: { id: 10, severity: 'info', about: 'A script has taken over', data: { slot: u8 } },
  cardError: {
    id: 14,
    severity: 'medium',
    about: 'The card is damaged, or does not answer',
    data: { status: withNames(u8, STATUS), store: withNames(u8, STORE) },
  },
  commandMissed: {
    id: 15,
    severity: 'medium',
    about: 'A stored command was too late to be released, or a reset struck during its release',
    data: {
      node: withNames(u8, APP),
      key: u8,
      reason: enumeration(u8, { overdue: 0, uncertain: 1 }),
    },
  },
} as const;
