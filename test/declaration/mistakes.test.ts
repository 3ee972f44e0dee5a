import { expect, test } from 'vitest';
import { defineRegisters, fact } from '../../src/flight/index.js';
import { bool, definePart, InputError, record, simulate, u32, u8 } from '../../src/index.js';
import * as parts from '../../src/parts/index.js';
import { Campaign } from '../../src/verify/index.js';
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
  [() => twoUnit({ waiver: [] }), 'mine: unknown field "waiver"; did you mean "waivers"?'],
  [() => node({ part: [] }), 'node(): unknown field "part"; did you mean "parts"?'],
  [() => node({ parts: [parts.mppt] }), /parts: item 1: expected a part.*function mppt, without/],
  [
    () => withEps(parts.heaters({ battery: { watts: 1, subsystem: 'coms' } })),
    /battery-heater: unknown subsystem "coms".*comms/,
  ],
  [
    () =>
      onABench({
        parts: [
          parts.modes({
            launch: ['commissioning'],
            commissioning: ['nominal', 'safe'],
            nominal: ['imaging', 'safe'],
            imaging: ['nominal'],
            safe: ['commissioning', 'nominal'],
          }),
        ],
      }),
    'the table must let imaging go to safe',
  ],
  [() => node({ watts: -1 }), 'node(): watts: expected a number from 0 to 100, not -1'],
  [() => node({ spare: true }), 'spare: expected "cold", not true'],
  [() => node({ reportPeriod: 30 }), /reportPeriod: .*seconds\(5\), not 30/],
  [() => node({ *boot() {} }), 'boot: expected a plain function'],
  [() => node({ devices: { imu: mpu6000 } }), 'devices: imu: expected a device'],
  [
    () => node({ dictionary: { parameters: { level: { type: u8, about: '', units: 'V' } } } }),
    'dictionary: parameters: level: unknown field "units"',
  ],
  [
    () => node({ dictionary: { parameters: { level: { type: 'u8', about: '' } } } }),
    'level: type: expected a layout',
  ],
  [
    () => node({ state: { layout: record({ count: u8 }), initial: {} } }),
    'state: initial: "count" is missing',
  ],
  [() => definePart({ name: 'gauge', device: {} }), 'definePart(): unknown field "device"'],
  [
    () => onABench({ parts: [{ name: 'gauge', design: () => ({ monitor: [] }) }] }),
    'obc: gauge: unknown field "monitor"',
  ],
  [() => twoUnit({ nodes: { camera: { parts: [] } } }), 'nodes: camera: expected a node('],
  [() => twoUnit({ buses: { can: parts.can } }), 'buses: can: expected a can()'],
  [
    () =>
      twoUnit({
        power: { battery: parts.lithiumIon({ series: 2, parallel: 1 }), panels: parts.bodyPanels },
      }),
    'power: panels: expected a bodyPanels()',
  ],
  [
    () => twoUnit({ waivers: [{ after: ['obc.dead'], break: [], why: '' }] }),
    'waivers: item 1: unknown field "break"',
  ],
  [() => twoUnit({ keyParameters: ['eps.chrage'] }), /key parameter "eps.chrage".*eps.charge/],
  [() => parts.uhfRadio({ baudRate: 1200 }), 'uhfRadio(): unknown field "baudRate"'],
  [() => parts.supervisor({ timeout: 5 }), 'supervisor(): unknown field "timeout"'],
  [() => parts.attitude({ pointing: 'earth' }), /pointing: expected .*"nadir".*not "earth"/],
  [() => parts.sunSynchronous(550), 'sunSynchronous(): expected an object, not 550'],
  [() => parts.heaters({ battery: { watt: 1 } }), 'heaters(): battery: unknown field "watt"'],
  [() => i2cDevice(mpu6000, { inputs: { ratex: () => 0 } }), 'inputs: unknown field "ratex"'],
  [() => i2cDevice(parts.ina219), /expected a table of registers.*ina219, without/],
  [
    () => withNode('camera', { parts: [parts.heaters({ battery: { watts: 1 } })] }),
    'camera has heaters(), but all power parts belong on one node',
  ],
  [() => onABench({ parts: [parts.operations(), parts.operations()] }), 'operations() twice'],
  [() => onABench({ parts: [parts.operations(), parts.files()] }), 'leave files() out'],
])('mistake %# is refused before the flight, by name', async (declare, message) => {
  const error = await Promise.resolve()
    .then(() => simulate(declare()))
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

const IS_WARM = fact('isWarm', bool);
const words = Array.from({ length: 600 }, (_, index) => `word${index}`);
const each = (value) => Object.fromEntries(words.map((name) => [name, value]));

test.each([
  [
    { dictionary: { functions: { light: { about: '' } } } },
    'obc: the function light is in the dictionary, but boot never provides it',
  ],
  [{ shares: [IS_WARM] }, 'obc: isWarm is in "shares", but boot never calls'],
  [{ boot: (_, { status }) => status.share(IS_WARM, () => true) }, 'isWarm, which is not in'],
  [{ state: { layout: record(each(u32)), initial: each(0) } }, /"state" takes 24\d\d bytes/],
  [{ base: [], state: { layout: record({ count: u8 }), initial: { count: 0 } } }, 'no fram()'],
  [{ parts: [parts.flash({ sizeMib: 8 }), parts.operations()] }, 'a flash of 16 MiB, not 8'],
  [{ parts: [parts.flash({ sizeMib: 8 }), parts.files({ sizeMib: 4 })] }, 'two sizes'],
  [{ boot: (_, running) => running.use(parts.CHANNELS) }, 'no part of obc gives switched channels'],
])('mistake %# ends the flight at the first boot, by name', async (options, message) => {
  const flight = simulate(onABench(options)).then((sat) => sat.run('1s'));
  await expect(flight).rejects.toThrow(InputError);
  await expect(flight).rejects.toThrow(message);
});

test('a misspelt invariant in a node’s own waiver is refused, and not dropped', () => {
  const waivers = [{ after: ['obc.dead'], breaks: ['take-commands'], why: 'It is single.' }];
  expect(() => new Campaign(onABench({ waivers }))).toThrow(/"take-commands".*takes-commands/);
});
