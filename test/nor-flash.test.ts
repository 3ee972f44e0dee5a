import { expect, test } from 'vitest';
import { Random } from '../src/core/random.js';
import { ms, seconds } from '../src/core/time.js';
import { NorFlashDriver } from '../src/flight/index.js';
import { StateFolder } from '../src/host/state/state-folder.js';
import { w25q128jv as table } from '../src/parts/memories/w25q128jv.js';
import { NorFlashChip } from '../src/sim/index.js';
import { chipRig } from './support/chips.js';
import { temporaryFolder } from './support/cli.js';

function flashRig(beforeRunning = () => undefined) {
  const rig = chipRig();
  const { world, spiLines, supply, shift, wait } = rig;
  const chip = new NorFlashChip(world, { name: 'flash', table, spi: spiLines, select: 0, supply });
  beforeRunning(world);
  wait(ms(5));
  const change = (bytes, time = ms(15)) => {
    shift('06');
    shift(bytes);
    wait(time);
  };
  const driver = new NorFlashDriver(table, { spi: rig.spi, select: 0 });
  return Object.assign(rig, { chip, change, driver });
}

test('tells who it is, and hears only its wake-up while powered down', () => {
  const { shift } = flashRig();
  expect([shift('9f', 3), shift('90000000', 2), shift('ab000000', 2)]).toEqual([
    'ef4018',
    'ef17',
    '1717',
  ]);
  expect(['05', '35', '15'].map((opcode) => shift(opcode, 1))).toEqual(['00', '02', '60']);
  shift('b9');
  expect([shift('9f', 3), shift('05', 1)]).toEqual(['ffffff', 'ff']);
  shift('ab');
  expect([shift('9f', 3, 100e6), shift('9f', 3)]).toEqual(['ffffff', 'ef4018']);
});

test('programs only with its latch set, only clears bits, and wraps in the page', () => {
  const { shift, change, wait } = flashRig();
  shift('0200000000');
  change('020000fe11223344', 0);
  expect([shift('05', 2), shift('030000fe', 1)]).toEqual(['0303', 'ff']);
  wait(700);
  expect([shift('05', 1), shift('030000fe', 3), shift('0b00000000', 2)]).toEqual([
    '00',
    '1122ff',
    '3344',
  ]);
  change('020000000f');
  expect(shift('03ffffff', 2)).toBe('ff03');
  change(`02000100${'00'.repeat(256)}a5`);
  expect(shift('03000100', 2)).toBe('a500');
  expect(shift('03000100', 8, 80e6)).not.toBe(shift('0b00010000', 8, 80e6));
});

test.each([
  ['20000123', 0x1000, ms(45)],
  ['52000123', 0x8000, ms(120)],
  ['d8000123', 0x10000, ms(150)],
])('erases by %s just its own range, in its own time', (command, size, time) => {
  const { shift, change, wait, supply } = flashRig();
  const at = (offset) => offset.toString(16).padStart(6, '0');
  for (const offset of [size - 1, size]) change(`02${at(offset)}00`);
  change(`${command}00`, time);
  expect(shift(`03${at(size - 1)}`, 2)).toBe('0000');
  change(command, time - 100);
  expect([shift('05', 1), supply.watts]).toEqual(['03', 0.066]);
  wait(100);
  expect(shift(`03${at(size - 1)}`, 2)).toBe('ff00');
});

test('erases the whole chip, unless any of it is protected', () => {
  const { shift, change } = flashRig();
  change('0200000000');
  change('0104');
  change('c7', seconds(40));
  expect(shift('03000000', 1)).toBe('00');
  change('0100');
  change('60', seconds(40));
  expect(shift('03000000', 1)).toBe('ff');
});

// The ranges are those that flashrom lists for this family.
test.each([
  [0x0004, 0xfc0000, 0x1000000],
  [0x0018, 0x800000, 0x1000000],
  [0x002c, 0, 0x100000],
  [0x001c, 0, 0x1000000],
  [0x0044, 0xfff000, 0x1000000],
  [0x0050, 0xff8000, 0x1000000],
  [0x4004, 0, 0xfc0000],
  [0x4000, 0, 0x1000000],
])('status %i protects from %i to %i', (status, start, end) => {
  const sectors = Array.from({ length: 4096 }, (_, index) => index * 4096);
  const locked = sectors.filter((offset) => table.isProtected(status, offset, 4096));
  expect([locked[0], locked.length * 4096]).toEqual([start, end - start]);
});

test('forgets a volatile status and its lock with its power, but not a one-time bit', () => {
  const { shift, change, cyclePower, wait } = flashRig();
  change('3108');
  shift('50');
  shift('011c01');
  change('0100');
  shift('04');
  expect([shift('05', 1), shift('35', 1)]).toEqual(['1c', '0b']);
  cyclePower();
  shift('06');
  expect([shift('05', 1), shift('35', 1)]).toEqual(['00', '0a']);
  wait(ms(5));
  change('3100');
  expect(shift('35', 1)).toBe('0a');
});

test.each([
  ['a power cut', (rig) => rig.cyclePower()],
  ['its reset', (rig) => ['66', '99'].forEach((opcode) => rig.shift(opcode))],
])('%s tears the page under way, and no other', (_, cut) => {
  const rig = flashRig();
  rig.change(`02000100${'00'.repeat(256)}`, 350);
  rig.shift('99');
  cut(rig);
  rig.wait(ms(5));
  const page = rig.chip.cells.read(256, 256);
  expect(new Set(page).size).toBeGreaterThan(50);
  expect([rig.shift('030000ff', 1), rig.shift('03000200', 1), rig.shift('05', 1)]).toEqual([
    'ff',
    'ff',
    '00',
  ]);
});

test('keeps its data and its protection in a state folder', () => {
  const path = temporaryFolder();
  const fly = (work) => {
    const folder = new StateFolder(path, 'rig');
    try {
      work(flashRig((world) => folder.attach(world, { resumesClocks: true })));
    } finally {
      folder.close();
    }
  };
  fly(({ change }) => ['02000000c0de', '0124'].forEach((bytes) => change(bytes)));
  fly(({ shift }) => expect([shift('03000000', 2), shift('05', 1)]).toEqual(['c0de', '24']));
});

test('its driver writes across pages, from power-up, from power-down and after a busy boot', () => {
  const { driver, finish, cyclePower, change } = flashRig();
  const bytes = new Random(1).bytes(5000);
  cyclePower();
  expect(finish(driver.program(250, bytes))).toBeUndefined();
  finish(driver.powerDown());
  expect(finish(driver.read(250, 5000))).toEqual(bytes);
  change('20002000', 0);
  expect(finish(driver.erase(0))).toBeUndefined();
  expect([...finish(driver.read(4095, 2))]).toEqual([0xff, bytes[4096 - 250]]);
});

test('its driver notices protection, a bad block, and a chip or a bus that has failed', () => {
  const { driver, finish, change, inject, world } = flashRig();
  const program = (offset) => finish(driver.program(offset, Uint8Array.of(1)));
  change('0104');
  expect([program(0xfc0000), program(0)]).toEqual(['protected', undefined]);
  inject('flash.bad-block block=0');
  expect([program(1), finish(driver.erase(0))]).toEqual(['device-failed', 'device-failed']);
  for (const fault of ['flash.dead', 'spi.stuck-miso', 'spi.stall']) {
    inject(fault);
    expect([finish(driver.identify()), finish(driver.read(0, 1)), program(4096)]).toEqual([
      false,
      undefined,
      'device-failed',
    ]);
    world.faults.mend(fault);
  }
  world.timeline.after(50, () => inject('flash.dead'));
  expect(finish(driver.read(0, 4096))).toBeUndefined();
});
