import { ms } from '../../core/time.js';
import { defineRegisters } from '../../hal/register-map.js';

const SUPPLY_VOLTS = 3.3;
const perCount = (countsPerUnit: number): number => 1 / countsPerUnit;

const rate = {
  unit: '°/s',
  scale: { by: 'fsSel', values: [131, 65.5, 32.8, 16.4].map(perCount) },
  noise: 0.05,
} as const;

/** Its noise is 400 µg/√Hz over 100 Hz. */
const acceleration = {
  unit: 'g',
  scale: { by: 'afsSel', values: [16_384, 8192, 4096, 2048].map(perCount) },
  noise: 0.004,
} as const;

/**
 * InvenSense's gyroscope and accelerometer, after RM-MPU-6000A and PS-MPU-6000A. On I²C it is the
 * MPU-6050 too. It is asleep after a reset.
 */
export const mpu6000 = defineRegisters({
  about: 'An MPU-6000 gyroscope and accelerometer',
  i2cAddress: 0x68,
  spi: { readBit: 7, maxClockHz: 1e6, maxDataClockHz: 20e6 },
  idleWatts: 3.8e-3 * SUPPLY_VOLTS,
  sleepWatts: 5e-6 * SUPPLY_VOLTS,
  startUpTime: ms(100),
  registers: {
    smplrtDiv: { address: 0x19, access: 'write', restartsConversion: true },
    config: { address: 0x1a, access: 'write', writeMask: 0x3f, fields: { dlpfCfg: [2, 0] } },
    gyroConfig: { address: 0x1b, access: 'write', fields: { fsSel: [4, 3] } },
    accelConfig: { address: 0x1c, access: 'write', fields: { afsSel: [4, 3] } },
    fifoEn: { address: 0x23, access: 'write' },
    intPinCfg: { address: 0x37, access: 'write', fields: { intRdClear: 4 } },
    intEnable: { address: 0x38, access: 'write', fields: { dataRdyEn: 0 } },
    intStatus: { address: 0x3a, fields: { dataRdyInt: 0 } },
    accelXout: { address: 0x3b, sizeBytes: 2 },
    accelYout: { address: 0x3d, sizeBytes: 2 },
    accelZout: { address: 0x3f, sizeBytes: 2 },
    tempOut: { address: 0x41, sizeBytes: 2 },
    gyroXout: { address: 0x43, sizeBytes: 2 },
    gyroYout: { address: 0x45, sizeBytes: 2 },
    gyroZout: { address: 0x47, sizeBytes: 2 },
    // Its three lowest bits clear themselves.
    userCtrl: { address: 0x6a, access: 'write', writeMask: 0x70, fields: { i2cIfDis: 4 } },
    pwrMgmt1: {
      address: 0x6b,
      reset: 0x40,
      access: 'write',
      writeMask: 0xef,
      fields: { deviceReset: 7, sleep: 6, tempDis: 3, clksel: [2, 0] },
    },
    pwrMgmt2: {
      address: 0x6c,
      access: 'write',
      fields: { stbyXa: 5, stbyYa: 4, stbyZa: 3, stbyXg: 2, stbyYg: 1, stbyZg: 0 },
    },
    whoAmI: { address: 0x75, reset: 0x68, access: 'identity' },
  },
  softReset: 'deviceReset',
  inputs: {
    accelerationX: { ...acceleration, in: 'accelXout', when: { sleep: 0, stbyXa: 0 } },
    accelerationY: { ...acceleration, in: 'accelYout', when: { sleep: 0, stbyYa: 0 } },
    accelerationZ: { ...acceleration, in: 'accelZout', when: { sleep: 0, stbyZa: 0 } },
    temperature: {
      in: 'tempOut',
      unit: '°C',
      scale: perCount(340),
      offset: 36.53,
      when: { sleep: 0, tempDis: 0 },
    },
    rateX: { ...rate, in: 'gyroXout', when: { sleep: 0, stbyXg: 0 } },
    rateY: { ...rate, in: 'gyroYout', when: { sleep: 0, stbyYg: 0 } },
    rateZ: { ...rate, in: 'gyroZout', when: { sleep: 0, stbyZg: 0 } },
  },
  /** It samples at 8 kHz with its filter off, and otherwise at 1 kHz. */
  conversionTime: ({ sleep, dlpfCfg, smplrtDiv }) =>
    sleep === 1 ? Infinity : (dlpfCfg === 0 || dlpfCfg === 7 ? 125 : 1000) * (1 + smplrtDiv),
  afterConversion(values) {
    values.dataRdyInt |= values.dataRdyEn;
  },
  afterRead(values, register) {
    if (register === 'intStatus' || values.intRdClear === 1) values.intStatus = 0;
  },
});
