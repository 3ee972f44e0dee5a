import { describe, expect, test } from 'vitest';
import { ms, seconds } from '../src/core/time.js';
import { I2cDriver, RegisterDriver } from '../src/flight/index.js';
import { defineRegisters } from '../src/hal/register-map.js';
import { ina219 } from '../src/parts/sensors/ina219.js';
import { mpu6000 } from '../src/parts/sensors/mpu6000.js';
import { RegisterChip } from '../src/sim/index.js';
import { chipRig } from './support/chips.js';

function withChip(table, truth, bus = 'i2c') {
  const rig = chipRig();
  const inputs = Object.fromEntries(
    Object.keys(table.inputs).map((name) => [name, () => truth[name] ?? 0]),
  );
  const lines = bus === 'i2c' ? { i2c: rig.bus } : { spi: rig.spiLines, select: 0 };
  const ports = bus === 'i2c' ? { i2c: rig.port } : { spi: rig.spi, select: 0 };
  new RegisterChip(rig.world, { name: 'chip', table, supply: rig.supply, inputs, ...lines });
  const driver = new RegisterDriver(table, ports);
  const measure = (input) => {
    rig.wait(ms(2));
    return rig.finish(driver.measure(input));
  };
  const write = (name, value) => rig.finish(driver.write(name, value));
  rig.wait(table.startUpTime ?? 0);
  return Object.assign(rig, { truth, driver, measure, write });
}

const thermometer = {
  about: 'A thermometer',
  i2cAddress: 0x48,
  idleWatts: 30e-6,
  registerBytes: 2,
  registers: { result: { address: 0, fields: { counts: [15, 4] } } },
  inputs: { temperature: { in: 'counts', unit: '°C', scale: 0.0625 } },
};

describe('a table', () => {
  test('of a few lines is a sensor, which clips at the end of its bits', () => {
    const rig = withChip(defineRegisters(thermometer), { temperature: -25 });
    expect([rig.ask(0x48, '00', 2), rig.measure('temperature')]).toEqual(['e700', -25]);
    rig.truth.temperature = 300;
    // The pointer has moved on, to an address that is not listed.
    expect(rig.ask(0x48, '', 2)).toBe('0000');
    expect(rig.ask(0x48, '00', 2)).toBe('7ff0');
  });

  test('may put the low byte first, mark writes on SPI, and have 32 bits', () => {
    const registers = {
      ...thermometer.registers,
      wide: { address: 1, sizeBytes: 4, access: 'write' },
    };
    const spi = { writeBit: 7, maxClockHz: 1e6 };
    const table = defineRegisters({ ...thermometer, registers, byteOrder: 'little', spi });
    const rig = withChip(table, { temperature: -25 }, 'spi');
    rig.write('wide', 0xfedcba98);
    expect(rig.shift('00', 6)).toBe('00e798badcfe');
    expect(rig.finish(rig.driver.read('wide'))).toBe(0xfedcba98);
  });

  test.each([
    [{ registers: { a: { address: 0 }, b: { address: 0 } } }, 'b: a has address 0 too'],
    [{ registers: { a: { address: 0, fields: { f: [3, 4] } } } }, 'f must be [high, low]'],
    [{ registers: { a: { address: 0, fields: { a: 1 } } } }, 'are named a'],
    [{ registers: { a: { address: 0, reset: 0x10000 } } }, 'over 16 bits'],
    [{ registers: { a: { address: 0, sizeBytes: 3 } } }, 'multiple of registerBytes'],
    [{ registers: { a: { address: 0x80 } }, spi: { readBit: 7 } }, 'address 128 does not fit'],
    [{ inputs: { t: { in: 'count', scale: 1 } } }, 't: unknown register or field "count"'],
    [
      { inputs: { t: { in: 'counts', scale: { by: 'counts', values: [1] } } } },
      'needs 4096 values',
    ],
    [{ inputs: { t: { in: 'counts', scale: 0 } } }, 'a scale or limit is 0'],
  ])('with a mistake is refused by name: %j', (change, problem) => {
    expect(() => defineRegisters({ ...thermometer, ...change })).toThrow(problem);
  });
});

describe('the INA219', () => {
  const monitor = (truth = { current: 10, voltage: 11.98 }) => {
    const rig = withChip(ina219({ shuntOhms: 0.002 }), truth);
    const get = (pointer) => rig.ask(0x40, pointer, 2);
    const set = (bytes, time = ms(2)) => {
      rig.ask(0x40, bytes);
      rig.wait(time);
    };
    return Object.assign(rig, { get, set });
  };

  test("gives the data sheet's worked example", () => {
    const { get, set, measure } = monitor();
    expect(get('00')).toBe('399f');
    set('00019f');
    expect(['01', '03', '04'].map(get)).toEqual(['07d0', '0000', '0000']);
    set('055000');
    expect(['02', '04', '03'].map(get)).toEqual(['5d9a', '2710', '1766']);
    expect(measure('current')).toBeCloseTo(10, 9);
    expect(measure('voltage')).toBeCloseTo(11.98, 9);
  });

  test('clips at the range of its PGA and of its bus, and flags an overflow', () => {
    const { get, set } = monitor({ current: -200, voltage: 20 });
    const clipped = ['00019f', '00099f', '00119f', '00399f'].map(
      (bytes) => (set(bytes), get('01')),
    );
    expect(clipped).toEqual(['f060', 'e0c0', 'c180', '8300']);
    expect(get('02')).toBe('9c42');
    set('055001');
    expect(['05', '02'].map(get)).toEqual(['5000', '9c43']);
    set('00019f');
    expect(['02', '04', '03'].map(get)).toEqual(['7d02', 'b1e0', '3e80']);
  });

  test('converts once when triggered, and is ready until its power register is read', () => {
    const { get, set, wait, truth, supply } = monitor();
    set('0039fb', ms(67));
    expect(get('02')).toBe('0000');
    wait(ms(2));
    truth.voltage = 5;
    wait(seconds(1));
    expect(['02', '03', '02'].map(get)).toEqual(['5d9a', '0000', '5d98']);
    expect(supply.watts).toBeLessThan(1e-4);
  });

  test('keeps its pointer, ignores half a word, and resets', () => {
    const { get, set, ask } = monitor();
    set('051234');
    set('05ff');
    expect([ask(0x40, '', 2), ask(0x40, '', 2)]).toEqual(['1234', '1234']);
    set('008000');
    expect(['00', '05'].map(get)).toEqual(['399f', '0000']);
  });
});

describe.each(['i2c', 'spi'])('the MPU-6000 on %s', (bus) => {
  const imu = () => {
    const rig = withChip(mpu6000, { rateZ: -100, accelerationX: 1, temperature: 35 }, bus);
    const get = (address, length = 1) =>
      bus === 'i2c'
        ? rig.ask(0x68, address, length)
        : rig.shift((parseInt(address, 16) | 0x80).toString(16), length);
    return Object.assign(rig, { get });
  };
  const awake = () => {
    const rig = imu();
    rig.write('sleep', 0);
    return rig;
  };

  test('sleeps after power-up and after a reset, and draws little then', () => {
    const { get, write, measure, supply, cyclePower, wait, finish, driver } = imu();
    expect([get('75'), get('6b'), get('47', 2), measure('rateZ')]).toEqual([
      '68',
      '40',
      '0000',
      NaN,
    ]);
    expect(supply.watts).toBeCloseTo(16.5e-6, 9);
    for (const reset of [() => write('deviceReset', 1), cyclePower]) {
      write('sleep', 0);
      write('fsSel', 3);
      expect([get('6b'), get('1b'), supply.watts]).toEqual(['00', '18', 3.8e-3 * 3.3]);
      reset();
      expect(finish(driver.identify())).toBe(reset !== cyclePower);
      wait(ms(100));
      expect([get('6b'), get('1b')]).toEqual(['40', '00']);
    }
  });

  test('gives all seven readings in one burst, at the scales of its data sheet', () => {
    const { get, write, wait, measure } = awake();
    [131, 65.5, 32.8, 16.4].forEach((perDegree, range) => {
      write('fsSel', range);
      write('afsSel', range);
      wait(ms(1));
      const burst = Buffer.from(get('3b', 14), 'hex');
      expect(burst.readInt16BE(0) / (16_384 >> range)).toBeCloseTo(1, 1);
      expect(Math.abs(burst.readInt16BE(6) + 521)).toBeLessThanOrEqual(1);
      expect(burst.readInt16BE(12) / perDegree).toBeCloseTo(-100, 0);
      expect(measure('rateZ')).toBeCloseTo(-100, 0);
    });
  });

  test('clears its ready bit only when that is read, even with a probe on the bus', () => {
    const rig = awake();
    rig.bus.watch(() => undefined);
    rig.write('dlpfCfg', 1);
    rig.write('smplrtDiv', 99);
    rig.write('dataRdyEn', 1);
    expect(rig.get('3a')).toBe('00');
    rig.wait(ms(100));
    expect([rig.get('38', 2), rig.get('3a'), rig.get('3a')]).toEqual(['0100', '01', '00']);
  });

  test.each([
    ['chip.dead', false],
    ['chip.hang', true],
    ['chip.latch-up', true],
    ['chip.wrong-id', false],
    ['chip.upset register=pwrMgmt1 bit=6', true],
  ])('gives no reading after %s', (fault, isCured) => {
    const rig = awake();
    rig.inject(fault);
    expect(rig.measure('rateZ')).toBeNaN();
    rig.cyclePower();
    rig.wait(ms(100));
    rig.write('sleep', 0);
    expect(Number.isFinite(rig.measure('rateZ'))).toBe(isCured);
  });

  test('lets each measurement stick, jump and drift by itself', () => {
    const { inject, wait, finish, driver } = awake();
    inject('chip-rate-x.stuck at=7 until=power-cycle');
    inject('chip-rate-z.offset by=30');
    inject('chip-temperature.drift rate=0.1');
    inject('chip.upset register=gyroConfig bit=4');
    wait(seconds(100));
    const read = finish(driver.measureAll(['rateX', 'rateY', 'rateZ', 'temperature']));
    expect(Object.values(read).map((value) => Math.round(value) + 0)).toEqual([7, 0, -70, 45]);
  });

  test('has a driver that refuses what does not fit', () => {
    const { write } = imu();
    expect([write('fsSel', 4), write('whoAmI', 1)]).toEqual(['bad-data', 'read-only']);
  });
});

test('the MPU-6000 gives its readings at 20 MHz, but takes settings only at 1 MHz', () => {
  const { shift, wait } = withChip(mpu6000, { temperature: 36.53 + 1 }, 'spi');
  shift('6b00', 0, 20e6);
  expect(shift('eb', 1)).toBe('40');
  shift('6b00');
  wait(ms(1));
  expect(shift('c1', 2, 20e6)).toBe('0154');
});

test('a chip can hold the I²C bus, until it is clocked free', () => {
  const rig = withChip(thermometer, { temperature: 20 });
  rig.inject('chip.sda-lock-up');
  expect(rig.measure('temperature')).toBeNaN();
  const driver = new RegisterDriver(thermometer, { i2c: new I2cDriver(rig.port) });
  expect(rig.finish(driver.measure('temperature'))).toBe(20);
});
