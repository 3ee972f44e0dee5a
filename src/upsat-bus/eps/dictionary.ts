import { bool, calibrated, enumeration, u8 } from '../../core/layout/index.js';
import { keysOf } from '../../core/records.js';
import { minutes } from '../../core/time.js';
import { defineDictionary } from '../../protocol/dictionary.js';
import { commonEvents, commonParameters, DIAGNOSTICS, words } from '../common-entries.js';
import { FUNCTION_SERVICE, powerCommands, setCommand } from '../dialect/functions.js';
import { STRUCTURE } from '../dialect/housekeeping.js';
import { APP } from '../dialect/ids.js';
import { u16le, u32le, withNames } from '../dialect/numbers.js';
import { dangerous, defineService } from '../dialect/service.js';
import { WOD_SCALES } from '../dialect/wod.js';

export const COUNTS_PER_VOLT = 222.94;
export const CELLS_IN_SERIES = 3;
/** In the order of their bits in `rails`, from the top. */
export const RAILS = ['science', 'obc', 'adcs', 'comms'] as const;
export type Rail = (typeof RAILS)[number];
export const PANELS = ['top', 'bottom', 'left', 'right'] as const;
export type Panel = (typeof PANELS)[number];

/** Voltages in counts, temperatures in °C. A value must lie strictly between `above` and `below`. */
export const LIMITS = {
  lowLimit: { address: 0x0808_0010, usual: 1694, above: 666, below: 1784 },
  highLimit: { address: 0x0808_0014, usual: 2854, above: 2007, below: 3344 },
  criticalLimit: { address: 0x0808_0018, usual: 1895, above: 1785, below: 2006 },
  coldLimit: { address: 0x0808_001c, usual: 5, above: 0, below: 10 },
  hotLimit: { address: 0x0808_0020, usual: 55, above: 7, below: 100 },
} as const;
export const LIMIT_NAMES = keysOf(LIMITS);

const level = enumeration(u8, { normal: 0, critical: 1, dead: 2, over: 3 });
const rail = enumeration(u8, { on: 0, off: 1 });
const node = withNames(u8, APP);

const panelVolts = calibrated(u16le, { countsPerUnit: COUNTS_PER_VOLT });
const panelAmps = calibrated(u16le, { countsPerUnit: 1000 });
const volts = (id: number, panel: Panel) =>
  ({ id, type: panelVolts, unit: 'V', about: `The voltage of the ${panel} panel` }) as const;
const amps = (id: number, panel: Panel) =>
  ({ id, type: panelAmps, unit: 'A', about: `The current of the ${panel} panel` }) as const;
const duty = (id: number, panel: Panel) =>
  ({ id, type: u8, unit: '%', about: `The duty of the ${panel} panel’s converter` }) as const;

export const dictionary = defineDictionary({
  name: 'eps',
  apid: APP.eps,
  parameters: {
    ...commonParameters,
    batteryVolts: {
      id: 0,
      type: WOD_SCALES.volts,
      unit: 'V',
      about: 'The battery’s voltage',
      limits: { low: 9.5, high: 12.8 },
    },
    batteryAmps: { id: 1, type: WOD_SCALES.batteryAmps, unit: 'A', about: 'Into the battery' },
    bus3v3Amps: { id: 2, type: WOD_SCALES.busAmps, unit: 'A', about: 'On the 3.3 V bus' },
    bus5vAmps: { id: 3, type: WOD_SCALES.busAmps, unit: 'A', about: 'On the 5 V bus' },
    cpuCelsius: { id: 4, type: WOD_SCALES.celsius, unit: '°C', about: 'Of the EPS’s processor' },
    batteryCelsius: { id: 5, type: WOD_SCALES.celsius, unit: '°C', about: 'Of the battery' },
    spare: { id: 6, type: u8, about: 'A byte that UPSat leaves unwritten' },
    sensorHealth: {
      id: 7,
      type: withNames(u8, { ok: 0, 'a-dead': 1, 'b-dead': 2, 'both-dead': 3 }),
      about: 'Of the battery’s two thermometers',
    },
    isHeaterOn: { id: 8, type: u8, about: '1 while the battery is heated' },
    modes: { id: 9, type: u8, about: 'Deployment, battery level and climate, packed' },
    rails: { id: 10, type: u8, about: 'The four rails, packed' },
    sensorRail: { id: 11, type: withNames(u8, { on: 0, off: 1 }), about: 'Of the thermometers' },
    softError: { id: 12, type: u8, about: 'A bit for each rail whose switch has tripped' },
    deployment: {
      id: 13,
      type: enumeration(u8, { armed: 0, done: 1, undefined: 2 }),
      about: 'Whether antenna and probes have been burnt free',
    },
    level: { id: 14, type: level, about: 'The battery’s voltage against its limits' },
    climate: {
      id: 15,
      type: enumeration(u8, { normal: 0, hot: 1, cold: 2 }),
      about: 'The battery’s temperature against its limits',
    },
    scienceRail: { id: 16, type: rail, about: 'The science unit’s supply' },
    obcRail: { id: 17, type: rail, about: 'The OBC’s supply' },
    adcsRail: { id: 18, type: rail, about: 'The ADCS’s supply' },
    commsRail: { id: 19, type: rail, about: 'The supply of COMMS' },
    topVolts: volts(20, 'top'),
    topAmps: amps(21, 'top'),
    topDuty: duty(22, 'top'),
    bottomVolts: volts(23, 'bottom'),
    bottomAmps: amps(24, 'bottom'),
    bottomDuty: duty(25, 'bottom'),
    leftVolts: volts(26, 'left'),
    leftAmps: amps(27, 'left'),
    leftDuty: duty(28, 'left'),
    rightVolts: volts(29, 'right'),
    rightAmps: amps(30, 'right'),
    rightDuty: duty(31, 'right'),
    lowLimit: { id: 32, type: u32le, about: 'Below it all rails are off, in counts' },
    highLimit: { id: 33, type: u32le, about: 'Above it charging stops, in counts' },
    criticalLimit: { id: 34, type: u32le, about: 'Below it ADCS and science are off, in counts' },
    coldLimit: { id: 35, type: u32le, unit: '°C', about: 'At or below it the heater goes on' },
    hotLimit: { id: 36, type: u32le, unit: '°C', about: 'At or above it the battery is hot' },
    isObcTripped: { id: 37, type: bool, about: 'Too much current has opened the OBC’s rail' },
    isAdcsTripped: { id: 38, type: bool, about: 'The same, of the ADCS' },
    isCommsTripped: { id: 39, type: bool, about: 'The same, of COMMS' },
    isScienceTripped: { id: 40, type: bool, about: 'The same, of the science unit' },
  },
  events: {
    ...commonEvents,
    powerLevel: { id: 4, severity: 'medium', about: 'The level has changed', data: { level } },
    nodeSilent: {
      id: 6,
      severity: 'high',
      about: 'A node has been silent for 20 minutes, and is power-cycled',
      data: { node },
    },
    deployed: { id: 13, severity: 'info', about: 'Antenna and probes have had their burns' },
    obcTripped: { id: 20, severity: 'high', about: 'The OBC’s rail has tripped' },
    adcsTripped: { id: 21, severity: 'high', about: 'The ADCS’s rail has tripped' },
    commsTripped: { id: 22, severity: 'high', about: 'The rail of COMMS has tripped' },
    scienceTripped: { id: 23, severity: 'medium', about: 'The science unit’s rail has tripped' },
    sensorFailed: { id: 24, severity: 'medium', about: 'A battery thermometer has failed' },
    batteryLow: { id: 25, severity: 'high', about: 'The battery is low' },
  },
  housekeeping: {
    health: {
      id: STRUCTURE.health,
      about: 'The EPS’s part of WOD',
      period: minutes(1),
      parameters: [
        ...words('batteryVolts batteryAmps bus3v3Amps bus5vAmps'),
        ...words('cpuCelsius batteryCelsius'),
      ],
    },
    extendedHealth: {
      id: STRUCTURE.extendedHealth,
      about: 'The EPS’s part of extended WOD',
      period: minutes(1),
      parameters: [
        ...words('tick spare assertionFile assertionLine sensorHealth isHeaterOn'),
        ...PANELS.flatMap((panel) => [`${panel}Volts`, `${panel}Amps`, `${panel}Duty`]),
        ...words('modes rails sensorRail softError'),
      ],
    },
    limits: {
      id: STRUCTURE.limits,
      about: 'The limits in non-volatile memory, on request',
      period: 0,
      parameters: LIMIT_NAMES,
    },
    diagnostics: {
      id: STRUCTURE.diagnostics,
      about: 'Counters, on request',
      period: 0,
      parameters: DIAGNOSTICS,
    },
  },
});

/** The parameters that travel as bits of another: its name, their lowest bit, and how many. */
export const PACKED = {
  deployment: ['modes', 6, 2],
  level: ['modes', 4, 2],
  climate: ['modes', 0, 4],
  scienceRail: ['rails', 6, 2],
  obcRail: ['rails', 4, 2],
  adcsRail: ['rails', 2, 2],
  commsRail: ['rails', 0, 2],
  isScienceTripped: ['softError', 3, 1],
  isObcTripped: ['softError', 2, 1],
  isAdcsTripped: ['softError', 1, 1],
  isCommsTripped: ['softError', 0, 1],
} as const;

const addresses = Object.fromEntries(LIMIT_NAMES.map((name) => [name, LIMITS[name].address]));

export const epsFunctions = defineService(FUNCTION_SERVICE, {
  ...powerCommands(RAILS),
  setLimit: dangerous(
    setCommand('limit', 'Store a limit', { limit: withNames(u32le, addresses), value: u32le }),
  ),
});
