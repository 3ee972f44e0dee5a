import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { StateFolder } from '../../../src/host/state/state-folder.js';
import { Pin } from '../../../src/sim/buses/pin.js';
import { readProgram } from '../../../src/sim/cortex-m/image.js';
import { temporaryFolder } from '../../support/cli.js';
import { forF405, onABench } from './bench.js';

let elf;

/** Runs one routine of system.c. `times` has the milliseconds at which each line was printed. */
function start(routine, { address = 0, ...options } = {}) {
  const image = readProgram(Uint8Array.from((elf ??= readFileSync(forF405('system.c')))));
  const addressOf = (name) => image.symbols.find((each) => each.name === name).address;
  const [{ address: first, bytes }] = image.segments;
  const words = new DataView(bytes.buffer, bytes.byteOffset);
  words.setUint32(addressOf('chosen') - first, addressOf(routine) | 1, true);
  words.setUint32(addressOf('wild_address') - first, address, true);
  const bench = onABench(undefined, { image, ...options });
  const times = [];
  bench.chip.output.subscribe(() => times.push(bench.chip.clock.now / 1000));
  const date = () => new Date(bench.world.clocks.get('obc').now() / 1000).toISOString();
  return { ...bench, times, date };
}

function flown(routine, duration, options = {}) {
  const bench = start(routine, options);
  bench.run(duration);
  expect([...bench.chip.lacks.keys()]).toEqual([]);
  return bench;
}

const gapsOf = (times) => times.slice(1).map((time, at) => Math.round(time - times[at]));
const aLine = (world) => new Pin(world, { name: 'line', about: '', nodes: ['obc'] });

describe('timers', () => {
  test('TIM1 ticks at 1 kHz, repeats, and stops after one pulse, with skipping or without', () => {
    const [skipping, whole] = [true, false].map((skipsWaiting) =>
      flown('tick', '40ms', { skipsWaiting }),
    );
    expect(skipping.lines()).toEqual(['start', 'ticked', 'repeated', 'stopped 0']);
    expect(gapsOf(skipping.times)).toEqual([20, 11, 5]);
    expect(whole.times).toEqual(skipping.times);
  });

  test('those that nobody watches set no alarm, and still know their counts', () => {
    const { lines, chip } = flown('unwatched', '11s');
    // After 10,004 ticks, of laps of 7 and of 12.
    expect(lines()).toEqual(['down 5, centred 4 1']);
    const due = [...chip.clock.alarms].flatMap(({ isSet, at }) => (isSet ? at : []));
    expect(Math.min(...due)).toBeGreaterThan(1e9);
  });

  test('PWM leaves by a pin and is captured at another, both by DMA', () => {
    const wire = (world) => {
      const line = aLine(world);
      return (life) => ({ PA8: line.lead(life), PA6: line.lead(life) });
    };
    const edges = flown('pulses', '10ms', { wire }).lines();
    expect(edges.map((edge) => Math.round(edge / 10) * 10)).toEqual([
      1000, 1100, 2000, 2200, 3000, 3300,
    ]);
  });
});

describe('watchdogs', () => {
  test('the IWDG bites 100 ms after its last feed, and its reload is guarded', () => {
    const { lines, resets } = flown('independent_watchdog', '310ms');
    expect(lines()).toEqual(['reset e', 'reset 24']);
    expect(resets).toMatchObject([{ cause: 'watchdog', at: expect.closeTo(280_000, -3) }]);
  });

  test('the WWDG warns and bites when it is fed late, and bites when it is fed early', () => {
    const { lines, resets } = flown('window_watchdog', '90ms');
    expect(lines()).toEqual(['reset e', 'warned', 'reset 44']);
    expect(resets).toMatchObject([
      { detail: expect.stringContaining('bites'), at: expect.closeTo((47 + 64) * 512, -3) },
      { detail: expect.stringContaining('too early') },
    ]);
  });
});

describe('the RTC', () => {
  test('is locked until it has its keys, knows leap days, and is the node’s clock', () => {
    const { lines, times, date } = flown('calendar', '2.6s');
    expect(lines()).toEqual(['locked 0', '282228 235958', '282228 235959', '284229 000000']);
    expect([gapsOf(times).slice(1), date().slice(0, 19)]).toEqual([
      [1000, 1000],
      '2028-02-29T00:00:00',
    ]);
  });

  test('jumps, drifts, is upset, and stops with its crystal', () => {
    const { run, inject, lines, times, date } = flown('calendar', '600ms');
    inject('obc.clock-jump by=1h');
    run('10ms');
    inject('obc.clock-upset bit=2');
    run('10ms');
    expect(lines().slice(2)).toEqual(['284229 005958', '284229 005954']);
    inject('obc.clock-drift ppm=100000');
    run('3s');
    expect(gapsOf(times).at(-1)).toBe(909);
    inject('obc.lse-stuck');
    const before = [lines(), date()];
    run('5s');
    expect([lines(), date()]).toEqual(before);
  });

  test('runs slow on the LSI, with prescalers that are meant for a crystal', () => {
    expect(flown('calendar_on_lsi', '1024.5s').date().slice(11, 19)).toBe('00:16:40');
  });

  test('wakes at its timer’s period', () => {
    expect(gapsOf(flown('wake_up_timer', '2s').times)).toEqual([1000]);
  });

  test.each([
    [
      true,
      (year) => [`year ${year}, boots 1 0`, `year ${year}, boots 2 1`, `year ${year}, boots 3 2`],
    ],
    [false, () => ['year 0, boots 1 0', 'year 0, boots 2 1', 'year 0, boots 1 0']],
  ])('with a coin cell (%s), it and backup RAM outlast a power cut', (hasCoinCell, expected) => {
    const { run, inject, lines, world } = flown('backup_domain', '1s', { hasCoinCell });
    for (const fault of ['obc.reset', 'obc.power-cut until=1ms']) {
      inject(fault);
      run('1s');
    }
    expect(lines()).toEqual(expected(new Date(world.start / 1000).getUTCFullYear() % 100));
  });

  test('its alarm ends Stop, and its timer ends Standby', () => {
    const { lines, resets } = flown('low_power', '80s');
    expect(lines()).toEqual([
      'source 0, timer stood, calls 1',
      '284229 000103',
      'flags 3, RAM lost',
      '284229 000113',
    ]);
    expect(resets).toHaveLength(1);
  });
});

describe('flash', () => {
  test('only clears bits, takes its time to erase, and flags what it refuses', () => {
    const { lines, times } = flown('flash', '300ms');
    expect(lines()).toEqual([
      'locked ffffffff 80',
      'programmed 12045678 0',
      'narrow 12045678 40',
      'erased ffffffff 0',
      'protected ffffffff 10',
      'not all erased ffffffff 10',
    ]);
    expect(gapsOf(times)[2]).toBe(250);
  });

  test.each(['brown-out', 'reset', 'power-cut until=1ms'])('a %s tears an erase', (fault) => {
    const { run, inject, lines } = flown('torn_erase', '105ms');
    inject(`obc.${fault}`);
    run('30ms');
    expect(lines().map(Number)).toEqual([100, expect.closeTo(40, -0.7)]);
  });

  test('a state folder keeps it and backup RAM, and is refused with other firmware', () => {
    const path = join(temporaryFolder(), 'state');
    const fly = (options) => {
      const { world, run, lines } = start('count_in_flash', { hasCoinCell: true, ...options });
      const folder = new StateFolder(path, 'bench');
      try {
        folder.attach(world, { resumesClocks: true });
        run('600ms');
      } finally {
        folder.close();
      }
      return [lines()[0], lines()[1].at(-1)];
    };
    expect([fly(), fly()]).toEqual([
      ['flash ffffffff', '0'],
      ['flash fffffff0', '1'],
    ]);
    expect(() => fly({ address: 4 })).toThrow('obc.flash.memory: another firmware file');
    expect(fly()).toEqual(['flash ffffff00', '2']);
  });
});

test('the ADC works by polling, interrupt, and DMA on a timer’s trigger', () => {
  const wire = (world) => () => ({
    PA4: { signal: 'volts', readVolts: () => (world.now < 1e6 ? 1.1 : 2.2) },
    PF3: { signal: 'volts', readVolts: () => 5 },
  });
  const { lines, times } = flown('adc', '6s', { wire, hasCoinCell: true });
  expect(lines()).toEqual([
    'polled 1365',
    'eight bits to the left ff00',
    'scanned 1365 943 1502 1861',
    'overrun',
    'continuous 2730',
  ]);
  expect(gapsOf(times)[1]).toBe(8);
});

test('EXTI interrupts at the chosen edge of the chosen port, and by software', () => {
  let output;
  const wire = (world) => {
    const line = aLine(world);
    return (life) => ((output = line.output(life)), { PB6: line.lead(life) });
  };
  const { run, lines } = flown('edges', '1ms', { wire });
  const seen = [true, false].map((level) => (output.set(level), run('1ms'), lines()));
  expect(seen).toEqual([['edge 20'], ['edge 20', 'edge 40']]);
});

test.each([
  ['stm32f405', 'device 413, 1024 KiB'],
  ['stm32f429', 'device 419, 2048 KiB'],
])('%s has its CRC, identity, regulators and RNG', (chip, identity) => {
  expect(flown('small_ones', '10ms', { chip }).lines()).toEqual([
    'crc df8a8a2b',
    identity,
    'regulators 34208',
    'unclocked 22',
    'numbers differ',
  ]);
});

test.each([
  ['TIM1', 0x4001_0000],
  ['TIM2', 0x4000_0000],
  ['the RTC', 0x4000_2800],
  ['the ADC', 0x4001_2000],
  ['EXTI', 0x4001_3c00],
])('wild writes to %s leave the simulator sound', (_, address) => {
  const { run, lines, date } = start('wild', { address });
  run('540ms');
  expect([lines(), date()]).toEqual([['survived'], expect.stringMatching(/^\d{4}-/)]);
});
