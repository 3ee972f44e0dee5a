import {
  bool,
  calibrated,
  enumeration,
  type EnumerationLayout,
  i8,
  keysOf,
  recordOf,
  u8,
} from '../../../core/index.js';
import { defineDictionary } from '../../../protocol/index.js';
import {
  defineService,
  epsDictionary as upsat,
  FUNCTION_SERVICE,
  i16le,
  u16le,
} from '../../../upsat-bus/flight/index.js';
import { ownCommand, statusOf, timedEvents, timedParameters } from '../entries.js';

/** Readings that have bounds of their own, in whole units. The battery's others have UPSat's limits. */
export const BOUNDS_AT_LAUNCH = {
  'battery-milliamps': { low: -600, high: 400 },
  'load-milliamps': { low: 0, high: 250 },
  'ambient-celsius': { low: -20, high: 60 },
};
export const BOUNDED = keysOf(BOUNDS_AT_LAUNCH);

/** In the order of their bits in `breaches`, from the bottom. */
export const CHECKED = ['battery-volts', 'battery-celsius', ...BOUNDED] as const;

const readingOf = <Name extends (typeof CHECKED)[number]>(
  names: readonly Name[],
): EnumerationLayout<Name> =>
  enumeration(
    u8,
    recordOf(names, (name) => CHECKED.indexOf(name)),
  );

export const NODE_RAILS = ['obc', 'adcs', 'comms'] as const;

const railAmps = (id: number, rail: string) =>
  ({
    id,
    type: calibrated(u16le, { countsPerUnit: 1000 }),
    unit: 'A',
    about: `What ${rail} draws, at 3.3 V`,
  }) as const;

/** The OBC keeps copies under the same names, for its monitors. */
export const railCurrents = {
  obcAmps: railAmps(100, 'the OBC'),
  adcsAmps: railAmps(101, 'the ADCS'),
  commsAmps: railAmps(102, 'COMMS'),
} as const;

export const dictionary = defineDictionary({
  ...upsat.spec,
  parameters: {
    ...upsat.spec.parameters,
    ...timedParameters,
    ...railCurrents,
    ambientCelsius: {
      id: 103,
      type: i8,
      unit: '°C',
      about: 'By the TC74; −128 while it is silent',
    },
    isThermometerSilent: { id: 104, type: bool, about: 'The TC74 is due for a power cycle' },
    breaches: { id: 105, type: u8, about: 'A bit for each reading that is outside its limits' },
    solarWatts: {
      id: 106,
      type: calibrated(u16le, { countsPerUnit: 1000 }),
      unit: 'W',
      about: 'What the four trackers take from the panels',
    },
    isBatteryLow: {
      id: 107,
      type: bool,
      about: 'From 11 V until 11.7 V, in which time the ADCS has power only in turns',
    },
  },
  events: {
    ...upsat.spec.events,
    ...timedEvents,
    thermometerSilent: { id: 50, severity: 'low', about: 'The TC74 does not answer' },
    limitBreached: {
      id: 51,
      severity: 'medium',
      about: 'A reading has left its limits',
      data: { reading: readingOf(CHECKED) },
    },
  },
  housekeeping: {
    ...upsat.spec.housekeeping,
    status: statusOf(
      'batteryVolts solarWatts adcsRail obcAmps adcsAmps commsAmps ambientCelsius breaches isBatteryLow',
    ),
  },
});

export const thermalFunctions = defineService(FUNCTION_SERVICE, {
  restartThermometer: ownCommand(['reset', 'thermometer'], 'Switch the TC74 off and on again', {}),
});

export const checkFunctions = defineService(FUNCTION_SERVICE, {
  setBounds: ownCommand(['set', 'bounds'], 'Store the bounds of a reading', {
    reading: readingOf(BOUNDED),
    low: i16le,
    high: i16le,
  }),
});
