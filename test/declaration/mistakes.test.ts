import { expect, test } from 'vitest';
import { defineRegisters, fact } from '../../src/flight/index.js';
import { bool, definePart, InputError, simulate, u8 } from '../../src/index.js';
import * as parts from '../../src/parts/index.js';
import { onABench, twoUnit } from '../support/declared.js';

const { node, i2c, i2cDevice, mpu6000, powerSwitch, spiDevice, uart } = parts;
const withNode = (name, options) => twoUnit({ nodes: { [name]: node(options) } });
const withEps = (...list) => withNode('eps', { parts: list });
const sheet = (row) => ({
  own: `id,parameter,valid when,interval,repetitions,nominal,event,action\n${row}`,
});
const level = { level: { type: u8, about: '' } };
const line = uart({ baud: 9600 });
const barometer = defineRegisters({
  about: 'A barometer',
  i2cAddress: 0x77,
  idleWatts: 0,
  registers: { result: { address: 0 } },
  inputs: { pressure: { in: 'result', unit: 'hPa', scale: 1 } },
});

test.each([
  [
    () => onABench({ devices: { a: i2cDevice(mpu6000), b: i2cDevice(mpu6000) } }),
    'obc: a and b both have address 0x68 on i2c',
  ],
  [
    () => onABench({ devices: { a: spiDevice(mpu6000), b: spiDevice(mpu6000) } }),
    'a and b both have address 0x0 on spi',
  ],
  [
    () => onABench({ devices: { main: i2c(), imu: i2cDevice(mpu6000, { bus: 'mian' }) } }),
    /imu: .*i2c bus.*"mian".*main/,
  ],
  [
    () => onABench({ devices: { imu: i2cDevice(mpu6000, { supply: 'rail' }) } }),
    /imu: .*supply.*"rail"/,
  ],
  [
    () => withNode('camera', { devices: { lamp: powerSwitch({ supply: 'five-volts' }) } }),
    /camera: lamp: .*supply.*"five-volts"/,
  ],
  [
    () =>
      onABench({ devices: { a: powerSwitch({ supply: 'b' }), b: powerSwitch({ supply: 'a' }) } }),
    'a hangs on itself',
  ],
  [() => onABench({ devices: { watchdog: powerSwitch() } }), 'every board has watchdog already'],
  [() => onABench({ devices: { 'a,b': powerSwitch() } }), '"a,b" is no name for a device'],
  [
    () => onABench({ devices: { air: i2cDevice(barometer) } }),
    'obc: air: say in "inputs" what its pressure truly is',
  ],
  [
    () => onABench({ devices: { meter: i2cDevice(parts.ina219({ shuntOhms: 0.1 })) } }),
    'meter: the declaration has no "power"',
  ],
  [
    () => withNode('camera', { devices: { eps: powerSwitch() } }),
    'the node eps and a device of camera are both named eps',
  ],
  [
    () =>
      twoUnit({
        nodes: Object.fromEntries(
          ['a', 'b', 'c'].map((name) => [name, node({ devices: { line } })]),
        ),
      }),
    'a UART has two ends, and c is a third',
  ],
  [() => withEps(), 'obc is on no supply'],
  [() => onABench({ parts: [parts.mppt()] }), /obc: \w+\(\) needs "power" in the declaration/],
  [() => twoUnit({ buses: undefined }), 'nothing joins its nodes'],
  [() => twoUnit({ stations: [] }), 'an orbit needs one of "stations"'],
  [() => twoUnit({ body: undefined }), 'an orbit needs a "body"'],
  [() => withNode('camera', { apid: 2 }), 'eps and camera both have APID 2'],
  [() => withNode('camera', { apid: 16 }), 'camera: on CAN an APID is at most 15'],
  [() => withNode('star-tracker', {}), '"star-tracker" is no name for a node'],
  [() => withNode('camera', { parts: [parts.modes()] }), 'obc and camera both have'],
  [
    () => withNode('camera', { spare: 'cold' }),
    'camera: coldSpare: only the first node can have a spare',
  ],
  [() => withEps(parts.mppt(), parts.mppt()), 'eps has mppt() twice'],
  [
    () => withEps(parts.loadShedding([{ channel: 'coms', belowPercent: 10, untilPercent: 20 }])),
    /eps: loadShedding: .*"coms".*comms/,
  ],
  [
    () => withEps(parts.loadShedding([{ channel: 'obc', belowPercent: 10, untilPercent: 20 }])),
    'obc cannot be shed',
  ],
  [
    () => withEps(parts.loadShedding([{ channel: 'comms', belowPercent: 30, untilPercent: 20 }])),
    'belowPercent must be under untilPercent',
  ],
  [() => withEps(parts.heaters({ batery: { watts: 1 } })), /heaters: .*"batery".*battery/],
  [
    () => withNode('obc', { parts: [parts.modes({ launch: ['nominal'], nominal: [] })] }),
    'the table must let launch go to commissioning',
  ],
  [
    () =>
      onABench({
        parts: [definePart({ name: 'gauge', dictionary: { parameters: level } })],
        dictionary: { parameters: { level: { type: bool, about: '' } } },
      }),
    'gauge and its own code both have the parameter level',
  ],
  [
    () => onABench({ dictionary: { parameters: level }, ids: { parameters: { levl: 3 } } }),
    /"levl".*level/,
  ],
  [
    () => onABench({ dictionary: { parameters: level }, ids: { parameters: { level: 200 } } }),
    'both have id 200',
  ],
  [
    () => withNode('camera', { shares: [fact('isDeployed', bool)] }),
    'two parts share the fact isDeployed',
  ],
  [
    () => twoUnit({ monitors: sheet('1,eps.chrage,,1 s,1,> 10,,') }),
    /own, row 2, column "parameter": .*"eps.chrage".*charge/,
  ],
  [
    () =>
      twoUnit({
        power: {
          battery: parts.lithiumIon({ series: 2, parallel: 1 }),
          panels: parts.bodyPanels({ cellsPerSide: 7 }),
        },
      }),
    'cellsPerSide is 7, and must be 1 to 4',
  ],
  [() => parts.lithiumIon({ series: 1.5, parallel: 1 }), 'series is 1.5, and must be whole'],
  [
    () => parts.station({ name: 'Tartu', latitudeDeg: 158, longitudeDeg: 26 }),
    'the station Tartu: latitudeDeg is 158',
  ],
  [
    () =>
      withNode('comms', {
        parts: [parts.uhfRadio({ callsigns: { satellite: 'es5e', station: 'ES5TO' } })],
      }),
    '"es5e" is no callsign',
  ],
])('mistake %# is refused before the flight, by name', async (declare, message) => {
  const error = await Promise.resolve()
    .then(() => simulate(declare()))
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
