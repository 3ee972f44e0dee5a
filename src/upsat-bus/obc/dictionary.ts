import { u8 } from '../../core/layout/index.js';
import { minutes } from '../../core/time.js';
import { defineDictionary } from '../../protocol/dictionary.js';
import { commonEvents, commonParameters, DIAGNOSTICS, words } from '../common-entries.js';
import { STRUCTURE } from '../dialect/housekeeping.js';
import { APP } from '../dialect/ids.js';
import { u16le, u32le } from '../dialect/numbers.js';
import { payloadEvents, payloadParameters } from './payload-entries.js';

const ranAt = (id: number, task: string) =>
  ({ id, type: u16le, unit: 'ms', about: `The tick at which ${task} last ran, low half` }) as const;
const misses = (id: number, node: string) =>
  ({ id, type: u8, about: `Polls on end that ${node} has not answered` }) as const;

export const dictionary = defineDictionary({
  name: 'obc',
  apid: APP.obc,
  parameters: {
    ...commonParameters,
    ...payloadParameters,
    commsBoots: { id: 0, type: u16le, about: 'Boots of COMMS, by its last boot event' },
    epsBoots: { id: 1, type: u16le, about: 'Boots of the EPS, by its last boot event' },
    backupCell: { id: 2, type: u16le, about: 'The clock’s cell, in counts. Not measured: 0' },
    linkTick: { id: 3, type: u32le, unit: 'ms', about: 'The tick at which routing last ran' },
    idleTick: ranAt(4, 'the idle checks'),
    housekeepingTick: ranAt(5, 'housekeeping'),
    scienceTick: ranAt(6, 'the script engine'),
    scheduleTick: ranAt(7, 'the schedule'),
    epsMisses: misses(8, 'the EPS'),
    commsMisses: misses(9, 'COMMS'),
    adcsMisses: misses(10, 'the ADCS'),
  },
  events: {
    ...commonEvents,
    ...payloadEvents,
    clockSet: { id: 13, severity: 'info', about: 'The clock has been set by GPS' },
    epsSilent: { id: 20, severity: 'high', about: 'The EPS does not answer its polls' },
    commsSilent: { id: 21, severity: 'high', about: 'COMMS does not answer its polls' },
    adcsSilent: { id: 22, severity: 'medium', about: 'The ADCS does not answer its polls' },
  },
  housekeeping: {
    extendedHealth: {
      id: STRUCTURE.extendedHealth,
      about: 'The OBC’s part of extended WOD',
      period: minutes(1),
      parameters: [
        ...words('tick clock resetSource boots commsBoots epsBoots assertionFile assertionLine'),
        ...words('backupCell linkTick idleTick housekeepingTick scienceTick'),
        ...words('scheduleTick cardError isCardOn cardErrorStore isCameraOn'),
        ...words('scienceStart lastScript areScriptsOn isScienceOn runsOnTime runsLate'),
      ],
    },
    diagnostics: {
      id: STRUCTURE.diagnostics,
      about: 'Counters, on request',
      period: 0,
      parameters: [...DIAGNOSTICS, 'epsMisses', 'commsMisses', 'adcsMisses', 'entriesLost'],
    },
  },
});
