import { bool, enumeration, noted, recordOf, u8 } from '../../../core/index.js';
import { defineDictionary } from '../../../protocol/index.js';
import {
  APP,
  dangerous,
  defineService,
  FUNCTION_SERVICE,
  obcDictionary as upsat,
  u16le,
} from '../../../upsat-bus/flight/index.js';
import { ownCommand, statusOf, timedEvents, timedParameters } from '../entries.js';
import { NODE_RAILS, railCurrents } from '../eps/dictionary.js';

const flag = (id: number, about: string) => ({ id, type: bool, about }) as const;
const alarm = (id: number, about: string) => ({ id, severity: 'high', about }) as const;

/** The OBC is off in `start`, so it never reports that one. */
const mode = enumeration(u8, { initialisation: 1, nominal: 2, safe: 3 });
export const safeCause = enumeration(u8, {
  none: 0,
  ground: 1,
  battery: 2,
  node: 3,
  wheel: 4,
  shutdown: 5,
});

export const dictionary = defineDictionary({
  ...upsat.spec,
  parameters: {
    ...upsat.spec.parameters,
    ...timedParameters,
    ...railCurrents,
    mode: { id: 110, type: mode, about: 'The satellite’s mode' },
    safeCause: { id: 111, type: safeCause, about: 'Why it is in safe mode' },
    isSafe: flag(112, 'It is in safe mode'),
    isAdcsOverdue: flag(113, 'The ADCS has missed its heartbeat, and is due for a power cycle'),
    isCommsOverdue: flag(114, 'The same, of COMMS'),
    isNodeLost: flag(115, 'A node that should run has been silent for 3 minutes'),
    isWheelLost: flag(116, 'As the ADCS last reported it'),
    isBatteryLow: flag(117, 'As the EPS last reported it'),
    powerCycles: { id: 118, type: u16le, about: 'Power cycles that the OBC has asked for' },
  },
  events: {
    ...upsat.spec.events,
    ...timedEvents,
    modeChanged: {
      id: 40,
      severity: 'info',
      about: 'The mode has changed',
      data: { mode, cause: safeCause },
    },
    adcsOverdue: alarm(41, 'The ADCS has missed its heartbeat'),
    commsOverdue: alarm(42, 'COMMS has missed its heartbeat'),
    obcOvercurrent: alarm(43, 'The OBC draws too much'),
    adcsOvercurrent: alarm(44, 'The ADCS draws too much'),
    commsOvercurrent: alarm(45, 'COMMS draws too much'),
    nodeLost: alarm(46, 'A node stays silent'),
    wheelLost: alarm(47, 'Restarts have not helped the wheel'),
    powerShort: alarm(48, 'The battery is too low for pointing'),
  },
  housekeeping: { ...upsat.spec.housekeeping, status: statusOf('mode safeCause powerCycles') },
});

export const modeFunctions = defineService(FUNCTION_SERVICE, {
  enterSafeMode: ownCommand(['off', 'mode'], 'Halt pointing and GPS, through reboots', {
    cause: noted(safeCause, { default: 'ground' }),
  }),
  leaveSafeMode: ownCommand(['on', 'mode'], 'Go back to nominal mode', {}),
});

export const watchFunctions = defineService(FUNCTION_SERVICE, {
  restartNode: dangerous(
    ownCommand(['reset', 'node'], 'Have the EPS power-cycle a node', {
      node: enumeration(
        u8,
        recordOf(NODE_RAILS, (name): number => APP[name]),
      ),
    }),
  ),
});
