import { describe, expect, test } from 'vitest';
import { ms } from '../../../src/core/time.js';
import { SerialLine } from '../../../src/sim/buses/serial-line.js';
import { LoadSwitch } from '../../../src/sim/devices/power-switch.js';
import { forF405, onABench } from './bench.js';

describe('USART', () => {
  function echo(flags, options = {}) {
    let line;
    const bench = onABench(forF405('usart.c', ...flags), {
      ...options,
      wire(world) {
        line = new SerialLine(world, { name: 'line', about: '', node: 'obc', baud: 9600 });
        return (life) => {
          const { tx, rx } = line.leads(life);
          return { PA2: tx, PA3: rx };
        };
      },
    });
    const heard = [];
    line.fromNode.delivered.subscribe(([byte]) => heard.push({ byte, at: bench.world.now }));
    bench.run('10ms');
    line.toNode.write(Buffer.from('hello'));
    bench.run('50ms');
    return { ...bench, heard, text: String.fromCharCode(...heard.map(({ byte }) => byte)) };
  }

  test.each(['polling', 'interrupt', 'DMA'].map((name, way) => [name, way]))(
    'works by %s, at the rate that BRR sets',
    (_, way) => {
      const { text, heard, lines, chip } = echo([`-DWAY=${way}`, '-DBAUD=9600']);
      expect([text, lines(), chip.lacks.size]).toEqual(['HELLO', ['errors 0'], 0]);
      expect((heard[4].at - heard[0].at) / 4).toBeCloseTo(1e7 / 9600, -0.5);
    },
  );

  test('at the wrong rate it gives framing errors and garbage', () => {
    const { text, lines } = echo(['-DWAY=0', '-DBAUD=10400']);
    expect([text.length, text === 'HELLO', lines()]).toEqual([5, false, ['errors 2']]);
  });

  test('nothing leaves by a pin that is set to another function', () => {
    const { text, lines } = echo(['-DWAY=0', '-DBAUD=9600', '-DFUNCTION=8']);
    expect([text, lines()]).toEqual(['', ['errors 0']]);
  });

  test('the history is the same when every turn of waiting is run', () => {
    const [skipping, whole] = [true, false].map((skipsWaiting) =>
      echo(['-DWAY=2', '-DBAUD=9600'], { skipsWaiting }),
    );
    expect(skipping.world.trace.toHex()).toBe(whole.world.trace.toHex());
    expect([skipping.chip.core.idleCycles > 1e6, whole.chip.core.idleCycles]).toEqual([true, 0]);
  });
});

describe('clocks, pins and resets', () => {
  function start() {
    let supply;
    const bench = onABench(forF405('clocks.c'), {
      wire(world) {
        supply = new LoadSwitch(world, { name: 'switch', about: '', node: 'obc' });
        return (life) => {
          const { on, tripped } = supply.leads(life);
          return { PB5: on, PB4: tripped };
        };
      },
    });
    return { ...bench, supply };
  }

  test('time follows the PLL, pins reach a switch, and DMA copies but cannot reach the CCM', () => {
    const { world, supply, run, inject, lines, resets, chip } = start();
    world.timeline.runUntil(ms(200), () => supply.isOn);
    expect(Math.round(world.now / 1000)).toBe(102);
    inject('switch.latch-up');
    run('25ms');
    expect(lines()).toEqual([
      'reset 0e',
      'unclocked 0',
      'flatsat 30, to the CCM 8',
      'tripped',
      'reset 14',
      'unclocked 0',
    ]);
    expect(resets).toMatchObject([
      { cause: 'commanded', detail: expect.stringContaining('(main+') },
    ]);
    expect([...chip.lacks.keys()]).toEqual(['the register at 0x40007400 of DAC']);
  });

  test('a crystal that does not start keeps it waiting', () => {
    const { run, inject, lines } = start();
    inject('obc.hse-stuck until=1s');
    run('900ms');
    expect(lines()).toEqual(['reset 0e']);
    run('110ms');
    expect(lines()).toEqual(['reset 0e', 'unclocked 0']);
  });

  test('one that stops is met by the clock security system', () => {
    const { run, inject, lines, supply } = start();
    run('52ms');
    inject('obc.hse-stuck');
    run('500ms');
    expect([lines().at(-1), supply.isOn]).toEqual(['on source 0', false]);
    run('50ms');
    expect(supply.isOn).toBe(true);
  });

  test('a brown-out, the reset pin and a power cut each leave their flags', () => {
    const { run, inject, lines } = start();
    for (const fault of ['obc.brown-out', 'obc.reset', 'obc.power-cut until=1ms']) {
      run('30ms');
      inject(fault);
    }
    run('30ms');
    expect(lines().filter((line) => line.startsWith('reset'))).toEqual([
      'reset 0e',
      'reset 06',
      'reset 04',
      'reset 0e',
    ]);
  });

  test('an SEU in a variable, by its name, changes what the program does', () => {
    const { run, inject, supply } = start();
    run('10ms');
    inject('obc.ram-upset address=ticks bit=8');
    run('1ms');
    expect(supply.isOn).toBe(true);
  });
});
