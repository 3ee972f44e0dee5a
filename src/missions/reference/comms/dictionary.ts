import { bool, u32 } from '../../../core/layout/index.js';
import { seconds } from '../../../core/time.js';
import { defineDictionary } from '../../../protocol/dictionary.js';
import { definePus } from '../../../protocol/pus/profile.js';
import type { Callsigns } from '../../../protocol/radio/lanes.js';
import {
  APIDS,
  COMMON_EVENTS,
  COMMON_FUNCTIONS,
  COMMON_PARAMETERS,
  COMMON_SERVICES,
  health,
  mode,
  statusReport,
} from '../dictionary.js';

/** Made up. A real satellite has those of its licence. */
export const CALLSIGNS: Callsigns = { satellite: 'FLTSAT', station: 'GROUND' };

const parameters = {
  obcMode: { id: 0, type: mode, about: 'The mode, as the OBC last gave it' },
  isInContact: { id: 1, type: bool, about: 'Whether valid frames are coming up' },
  isTransmitterOn: { id: 2, type: bool, about: 'False once the ground has ordered silence' },
  isSBandOn: { id: 3, type: bool, about: 'Whether the S-band transmitter is switched on' },
  uhfStatus: { id: 4, type: health, about: 'Whether the UHF transceiver answers' },
  sBandStatus: { id: 5, type: health, about: 'Whether S-band answers while it is switched on' },
  groundSilence: {
    id: 6,
    type: u32,
    unit: 's',
    about: 'Powered time since the last valid frame came up, through resets',
  },
  framesForged: {
    id: 7,
    type: u32,
    about: 'Frames dropped since launch as unsigned, forged or altered',
  },
  framesReplayed: { id: 8, type: u32, about: 'Frames dropped since launch for an old counter' },
  hasDemoKey: { id: 9, type: bool, about: 'True if anyone can command it' },
} as const;

export const dictionary = defineDictionary({
  name: 'comms',
  apid: APIDS.comms,
  parameters: { ...parameters, ...COMMON_PARAMETERS },
  events: {
    uhfSuspect: { id: 1, severity: 'low', about: 'The UHF transceiver is silent' },
    uhfFailed: { id: 2, severity: 'high', about: 'The UHF transceiver stays silent' },
    sBandSuspect: { id: 3, severity: 'low', about: 'The S-band transmitter is silent' },
    groundSilent: { id: 4, severity: 'medium', about: 'No valid frame has come up for long' },
    groundLost: { id: 5, severity: 'high', about: 'No valid frame has come up for days' },
    uhfLost: { id: 6, severity: 'high', about: 'Its own switch does not bring UHF back' },
    ...COMMON_EVENTS,
  },
  functions: {
    ...COMMON_FUNCTIONS,
    stopTransmitting: { about: 'Silence both radios, until ordered otherwise', dangerous: true },
    startTransmitting: { about: 'Let the radios transmit again' },
    restartRadios: { about: 'Power-cycle both radios' },
  },
  // It is also the beacon.
  housekeeping: statusReport(parameters, seconds(10)),
});

export const profile = definePus(dictionary, { services: COMMON_SERVICES });
