import { seconds } from '../../core/index.js';
import {
  attitude,
  can,
  cubesat,
  deployer,
  gps,
  heaters,
  lithiumIon,
  loadShedding,
  mppt,
  node,
  station,
  sunSynchronous,
  supervisor,
  uhfRadio,
} from '../../parts/index.js';
import { type DeclaredMission, defineSpacecraft } from '../../spacecraft/index.js';
import { fmea } from './fmea-sheet.js';
import { IDS } from './ids.js';
import { monitorSheets } from './monitor-sheet.js';
import { obc } from './obc.js';
import { payload } from './payload/node.js';

/** Chip and valves touch, so either heater alone keeps both from freezing. */
const WET = { celsius: { low: 5, high: 7 }, limits: { low: 2, high: 35 }, subsystem: 'payload' };

const eps = node({
  about: 'The power system’s controller',
  watts: 0.94,
  ids: IDS.eps,
  parts: [
    mppt(),
    // Safe mode, at 40 %, comes between the first two.
    loadShedding([
      { channel: 'gps', belowPercent: 45, untilPercent: 55 },
      { channel: 'payload', belowPercent: 30, untilPercent: 50 },
      { channel: 'adcs', belowPercent: 20, untilPercent: 40 },
      { channel: 'comms', belowPercent: 10, untilPercent: 25 },
    ]),
    deployer({ antennas: 2 }),
    supervisor(),
    heaters({
      battery: { watts: 1.5 },
      chip: { watts: 1.5, ...WET, celsiusIn: { science: { low: 29, high: 31 } } },
      valve: { watts: 1, ...WET },
    }),
  ],
});

export const reference: DeclaredMission = defineSpacecraft({
  name: 'reference',
  about: 'A whole 3U in orbit: five nodes, from ejection to science',
  body: cubesat('3U'),
  orbit: sunSynchronous({ altitudeKm: 500 }),
  // AcubeSAT's home.
  stations: [
    station({ name: 'Thessaloniki', latitudeDeg: 40.63, longitudeDeg: 22.96, heightM: 50 }),
  ],
  power: {
    battery: lithiumIon({ series: 2, parallel: 2 }),
    panels: [
      { cells: 7, sides: { 'plus-x': [1, 0, 0], 'minus-x': [-1, 0, 0] } },
      { cells: 7, sides: { 'plus-y': [0, 1, 0] } },
      { cells: 7, sides: { 'minus-y': [0, -1, 0] } },
      { cells: 2, sides: { 'minus-z': [0, 0, -1] } },
    ],
    channels: ['obc-a', 'obc-b', 'adcs', 'comms', 'payload', 'gps'],
  },
  masses: {
    chip: { about: 'The microfluidic chip', joulesPerKelvin: 60, conductsTo: { structure: 0.012 } },
    valve: {
      about: 'The valves',
      joulesPerKelvin: 80,
      conductsTo: { structure: 0.012, chip: 0.15 },
    },
  },
  buses: { can: can({ isRedundant: true }) },
  nodes: {
    obc,
    eps,
    adcs: node({
      about: 'The attitude controller',
      watts: 0.46,
      ids: IDS.adcs,
      parts: [attitude(), gps()],
    }),
    comms: node({
      about: 'The controller of the radios',
      watts: 0.25,
      reportPeriod: seconds(10),
      ids: IDS.comms,
      parts: [uhfRadio({ withSBand: true })],
    }),
    payload,
  },
  monitors: monitorSheets,
  fmea,
  areSheetsWhole: true,
  keyParameters: [
    'obc.mode',
    'eps.charge',
    'eps.solarWatts',
    'adcs.control',
    'adcs.rate',
    'adcs.pointingError',
    'eps.chipCelsius',
    'obc.computer',
  ],
});
