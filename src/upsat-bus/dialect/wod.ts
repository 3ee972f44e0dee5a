import { calibrated, list, noted, record, u8, type ValueOf } from '../../core/layout/index.js';
import { HOUSEKEEPING_SERVICE, STRUCTURE, structureReport } from './housekeeping.js';
import { qb50Time } from './numbers.js';
import { defineService } from './service.js';

export const WOD_SETS = 32;

/** What UPSat's COMMS sends for a temperature that it does not know. Its EPS sends whole degrees. */
const UNKNOWN = 1;

/**
 * QB50's scales, each in one byte. The counts for no reading are ones that UPSat cannot measure:
 * 3.05 V of a battery that it runs on, and 6.4 A on a bus. The battery's current gives up −0.992 A,
 * and not an end of its scale, where every larger current lands.
 */
export const WOD_SCALES = {
  volts: noted(calibrated(u8, { countsPerUnit: 20, offset: 3, noReading: UNKNOWN }), { unit: 'V' }),
  batteryAmps: noted(calibrated(u8, { countsPerUnit: 127, offset: -1, noReading: UNKNOWN }), {
    unit: 'A',
  }),
  busAmps: noted(calibrated(u8, { countsPerUnit: 40, noReading: u8.max }), { unit: 'A' }),
  celsius: noted(calibrated(u8, { countsPerUnit: 4, offset: -15, noReading: UNKNOWN }), {
    unit: '°C',
  }),
};

/** QB50 has the battery's temperature last. UPSat's OBC swaps the two, and so do we. */
export const WOD_FIELDS = {
  batteryVolts: WOD_SCALES.volts,
  batteryAmps: WOD_SCALES.batteryAmps,
  bus3v3Amps: WOD_SCALES.busAmps,
  bus5vAmps: WOD_SCALES.busAmps,
  commsCelsius: WOD_SCALES.celsius,
  batteryCelsius: WOD_SCALES.celsius,
  cpuCelsius: WOD_SCALES.celsius,
};

export const wodSet = record(WOD_FIELDS);
export type WodSet = ValueOf<typeof wodSet>;

export const wodService = defineService(HOUSEKEEPING_SERVICE, {
  wod: structureReport(STRUCTURE.wod, 'Whole-orbit data: a set a minute, newest first', {
    time: qb50Time,
    sets: list(WOD_SETS, wodSet),
  }),
});

export type Wod = ValueOf<typeof wodService.wod.layout>;
