import { InputError } from '../../core/errors.js';
import type { Microseconds } from '../../core/time.js';
import { defineRegisters, toSigned } from '../../hal/register-map.js';
import type { RegisterTable } from '../../hal/registers.js';
import { checkOptions, NUMBER } from '../../spacecraft/declaration/rules.js';

const SHUNT_VOLTS_PER_COUNT = 10e-6;
const SUPPLY_VOLTS = 3.3;
/** For 9 to 12 bits, and for averages of 1 to 128 samples. */
const SINGLE_TIMES: readonly Microseconds[] = [84, 148, 276, 532];
const AVERAGED_TIMES: readonly Microseconds[] = [
  532, 1060, 2130, 4260, 8510, 17_020, 34_050, 68_100,
];

const adcTime = (setting: number): Microseconds =>
  (setting & 8 ? AVERAGED_TIMES[setting & 7] : SINGLE_TIMES[setting & 3]) ?? 0;

const registers = {
  configuration: {
    address: 0,
    reset: 0x399f,
    access: 'write',
    writeMask: 0xbfff,
    restartsConversion: true,
    fields: {
      rst: 15,
      brng: 13,
      pg: [12, 11],
      badc: [10, 7],
      sadc: [6, 3],
      mode: [2, 0],
      isContinuous: 2,
      convertsBus: 1,
      convertsShunt: 0,
    },
  },
  shuntVoltage: { address: 1 },
  busVoltage: { address: 2, fields: { bd: [15, 3], cnvr: 1, ovf: 0 } },
  power: { address: 3 },
  current: { address: 4 },
  calibration: { address: 5, access: 'write', writeMask: 0xfffe },
} as const;

/** Texas Instruments' current and power monitor, after data sheet SBOS448, across a given shunt. */
export function ina219(options: {
  readonly shuntOhms: number;
}): RegisterTable<typeof registers, 'current' | 'voltage'> {
  checkOptions('ina219', options, { shuntOhms: NUMBER }, ['shuntOhms']);
  const { shuntOhms } = options;
  if (!(shuntOhms > 0)) throw new InputError('ina219: shuntOhms must be above 0');
  return defineRegisters({
    about: 'An INA219 current and power monitor',
    i2cAddress: 0x40,
    idleWatts: 0.7e-3 * SUPPLY_VOLTS,
    sleepWatts: 6e-6 * SUPPLY_VOLTS,
    registerBytes: 2,
    autoIncrement: false,
    registers,
    softReset: 'rst',
    inputs: {
      current: {
        in: 'shuntVoltage',
        unit: 'A',
        scale: SHUNT_VOLTS_PER_COUNT / shuntOhms,
        mostCounts: { by: 'pg', values: [4000, 8000, 16_000, 32_000] },
        when: { convertsShunt: 1 },
      },
      voltage: {
        in: 'bd',
        unit: 'V',
        scale: 0.004,
        isSigned: false,
        mostCounts: { by: 'brng', values: [4000, 8000] },
        when: { convertsBus: 1 },
      },
    },
    conversionTime: ({ convertsShunt, sadc, convertsBus, badc }) =>
      convertsShunt * adcTime(sadc) + convertsBus * adcTime(badc) || Infinity,
    isOneShot: ({ isContinuous }) => isContinuous === 0,
    afterConversion(values) {
      const current = Math.trunc((toSigned(values.shuntVoltage, 16) * values.calibration) / 4096);
      const power = Math.trunc((Math.abs(current) * values.bd) / 5000);
      values.current = current;
      values.power = power;
      values.ovf = Number(toSigned(values.current, 16) !== current || values.power !== power);
      values.cnvr = 1;
    },
    afterRead(values, register) {
      if (register === 'power') values.cnvr = 0;
    },
    afterWrite(values, register) {
      const isConverting = values.convertsShunt + values.convertsBus > 0;
      if (register === 'configuration' && isConverting) values.cnvr = 0;
    },
  });
}
