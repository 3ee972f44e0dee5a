import { expect, test, vi } from 'vitest';
import { crc32 } from '../../src/core/crc.js';
import { SYSTEM_SETTINGS } from '../../src/missions/estcube-1/cdhs/dictionary.js';
import { SpiLines } from '../../src/sim/buses/spi.js';
import { operateEstcube } from '../support/estcube.js';

test('EC-06: errors are grouped, muted, folded, and kept through a reset and a power cut', async () => {
  const { sat, order, errors, errorCodes, reboot, refusalOf } = await operateEstcube();
  order('createFile /fram3/1 image 1');
  const fail = 'writeFile /fram3/1 5 00; deleteFile /fram3/9';
  order(`iloop 100 {${fail}}`);
  sat.run('950ms');
  order('istop');
  expect(errors().slice(1)).toMatchObject([
    { code: 'fileFull', count: 10 },
    { code: 'commandFailed', count: 10 },
  ]);

  order('muteErrors files');
  order('clearErrorLog');
  refusalOf('writeFile /fram3/1 5 00');
  expect(errors()).toEqual([]);
  expect(order('reportErrorCounts')[0].modules).toContainEqual({
    module: 'files',
    count: 11,
    muted: true,
  });

  // The reset comes before the error has left RAM.
  order('muteErrors files false');
  sat.run('2s');
  sat.ground.submit('writeFile /fram3/1 5 00');
  sat.run('20ms');
  reboot();
  sat.run('2s');
  reboot('cdhs-a.power-cut until=100ms');
  expect(errorCodes()).toEqual(['fileFull', 'external-reset', 'power-on-reset']);
});

test('EC-06: the log keeps the last 100 entries', async () => {
  const { order, errorCodes, reboot } = await operateEstcube();
  order('createFile /fram3/1 image 1');
  for (let boot = 0; boot < 34; boot++) {
    reboot();
    order('iafter 0 {writeFile /fram3/1 5 00}');
  }
  expect(errorCodes()).toHaveLength(100);
  expect(errorCodes()).not.toContain('power-on-reset');
});

test('EC-07: every reset is logged with its cause, and none leaves CDHS frozen', async () => {
  const { sat, order, errorCodes } = await operateEstcube();
  for (const fault of ['hang', 'hard-fault', 'stack-overflow', 'out-of-memory']) {
    sat.inject(`cdhs-a.${fault}`);
    sat.run('10s');
    order('ping');
  }
  expect(errorCodes().filter((code) => code.endsWith('-reset'))).toEqual(
    ['power-on', 'watchdog', 'hard-fault', 'stack-overflow', 'out-of-memory'].map(
      (cause) => `${cause}-reset`,
    ),
  );
});

test('EC-11: SPI changes its clock for each device, and a stalled bus times out', async () => {
  const clocks = new Set();
  const { port } = SpiLines.prototype;
  const spy = vi.spyOn(SpiLines.prototype, 'port').mockImplementation(function (life) {
    if (this.part.name === 'spi')
      this.transfers.subscribe(({ clockHz }) => clocks.add(clockHz / 1e6));
    return port.call(this, life);
  });
  const { sat, order, refusalOf, errorCodes } = await operateEstcube();
  spy.mockRestore();
  order('ido {ilog {ping}; getHighVoltage}');
  sat.run('4s');
  expect([...clocks].sort((left, right) => right - left)).toEqual([104, 40, 10, 4]);

  sat.inject('spi.stall until=2s');
  expect(refusalOf('readDevice calendar 0 4')).toBe('timeout');
  expect(refusalOf('ilog {ping}')).toBe('device-failed');
  sat.run('15s');
  order('ilog {ping}');
  expect(errorCodes()).toContain('spiTimeout');
  expect(order('getVolume flash0')[0].badBlocks).toBe(0);
});

test.each(['sda-lock-up', 'scl-lock-up', 'sda-latch-up'])(
  'EC-11: a gyro that blocks I²C by a %s is recovered from',
  async (fault) => {
    const { sat, value, errorCodes } = await operateEstcube();
    sat.inject(`gyro.${fault}`);
    expect(sat.truth('i2c.held')).toBe(true);
    sat.run('30s');
    expect([sat.truth('i2c.held'), value('gyroStatus'), sat.truth('cdhs-a.boots')]).toEqual([
      false,
      'ok',
      1,
    ]);
    expect(errorCodes()).toContain('i2cBlocked');
  },
);

test('EC-23: memories, registers, pins and devices are read, and written only in debug', async () => {
  const { sat, order, refusalOf, space, named } = await operateEstcube();
  const writes = ['writeMemory fram4 16 c0ffee', 'setPin emitter1 true', 'writeDevice gyro 0201'];
  for (const line of writes) expect(refusalOf(line)).toBe('protected');
  order('enableDebug');
  for (const line of writes) order(line);
  expect(order('readMemory fram4 15 5')[0].data).toBe('ffc0ffeeff');
  expect(order('checksumMemory fram4 16 3')[0].checksum).toBe(
    crc32(Uint8Array.of(0xc0, 0xff, 0xee)),
  );
  expect(order('getPins')).toContainEqual({ pin: 'emitter1', isHigh: true });
  expect(refusalOf('readMemory fram4 262143 2')).toBe('bad-data');
  expect(refusalOf('writeMemory registers pinLevels ffffffff')).toBe('read-only');
  expect(refusalOf('writeDevice magnetometer1 0201')).toBe('protected');
  for (const line of ['readMemory registers clockSeconds 4', 'readDevice calendar 0 4'])
    expect(Math.abs(parseInt(order(line)[0].data, 16) - space.time / 1e6)).toBeLessThan(2);
  expect(order('readDevice 0x68 0 14')[0].data).not.toMatch(/^f+$/);

  expect(order('getTaskStatistics').find(({ name }) => name === 'attitude').runs).toBeGreaterThan(
    30,
  );
  order('itime {checksumMemory flash2 0 20000}');
  expect(named('runTime')[0].values.took).toBe(20_000);

  order('sendAs ground eps {eps.ping}');
  sat.run('1s');
  expect([sat.truth('uhf.framesSent'), named('pong').length]).toEqual([1, 0]);
});

test('EC-24: tables change in RAM, are saved on command, and are checked', async () => {
  const { sat, order, value, reboot, refusalOf, errorCodes } = await operateEstcube();
  const both = () => [value('epsPause'), value('inertiaZ')];
  const defaults = both();
  const change = 'set epsPause 2500; set inertiaZ 2.5';
  order(`ido {${change}}`);
  reboot();
  expect(both()).toEqual(defaults);
  order(`ido {${change}; saveConfig system; saveConfig adcs}`);
  reboot('cdhs-a.power-cut until=100ms');
  expect(both()).toEqual([2500, 2.5]);
  order('defaultConfig adcs');
  expect(both()).toEqual([2500, defaults[1]]);
  order('loadConfig adcs');
  expect(both()).toEqual([2500, 2.5]);

  // By hand, since the ground would refuse a pause of 1 ms: `set` with parameter 51.
  expect(refusalOf('ido', { commands: ['080b6003330001'] })).toBe('bad-data');
  for (const address of [614_440, 614_441]) sat.inject(`cdhs-a-flash.upset address=${address}`);
  reboot();
  expect(value('epsPause')).toBe(defaults[0]);
  expect(errorCodes().join()).toMatch(/configurationRefused|dataLost/);
});

test('EC-24: the system table keeps its indexes', () => {
  expect(
    Object.entries(SYSTEM_SETTINGS)
      .map(([name, { id }]) => `${id} ${name}`)
      .join(),
  ).toBe(
    '50 epsErrorLimit,51 epsPause,52 avoidEps,53 housekeepingPeriod,54 packetBeaconPeriod,' +
      '55 morseBeaconPeriod,56 isBuffering,57 pacingTimeout',
  );
});

test('EC-25: six resets with no answer to the ground bring the fallback', async () => {
  const { sat, order, value, refusalOf, reboot } = await operateEstcube();
  order('ido {set epsPause 2500; saveConfig system; setStartup {resetNode}}');
  reboot();
  sat.run('2min');
  expect(sat.truth('cdhs-a.boots')).toBe(1 + 6);
  expect(sat.world.parts.get('devices-switch').health).toBe('off');
  expect([value('mode'), value('epsPause'), value('isTimeSet')]).toEqual(['fallback', 1000, true]);
  expect(refusalOf('getFileInfo /flash0/1')).toBe('device-failed');

  order('ido {setStartup {}; saveConfig system; enableDevices}');
  order('getFileInfo /flash0/1');
  sat.run('2s');
  order('getAttitude');
  reboot();
  expect([value('mode'), value('epsPause')]).toEqual(['nominal', 2500]);
});

test('a processor whose switch has stuck on leaves the buses to the other', async () => {
  const { sat, order, value } = await operateEstcube();
  sat.inject('cdhs-a-channel.stuck-on');
  sat.ground.submit('eps.selectCdhs b');
  sat.run('30s');
  expect([value('processor'), sat.truth('cdhs-a.running')]).toEqual(['b', true]);
  sat.inject('eps.reset');
  sat.run('5s');
  order('ping');
  expect(sat.violations).toEqual([]);
});
