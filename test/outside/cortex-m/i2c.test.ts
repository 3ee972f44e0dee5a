import { describe, expect, test } from 'vitest';
import { I2cLines } from '../../../src/sim/buses/i2c.js';
import { Mcp9808Chip } from '../../../src/sim/devices/mcp9808.js';
import { LoadSwitch } from '../../../src/sim/devices/power-switch.js';
import { forF405, onABench } from './bench.js';

/** It has then made its first transfers, and reads the maker's id every 50 ms. */
function start(way, { addSlave = undefined, ...options } = {}) {
  let bus;
  const bench = onABench(forF405('i2c.c', `-DWAY=${way}`), {
    ...options,
    wire(world) {
      bus = new I2cLines(world, { name: 'bus', about: '', node: 'obc' });
      const supply = new LoadSwitch(world, { name: 'switch', about: '', node: 'obc' });
      new Mcp9808Chip(world, { name: 'sensor', about: '', bus, supply, trueCelsius: () => 20 });
      addSlave?.(bus);
      return (life) => {
        supply.port(life).set(true);
        const { scl, sda } = bus.leads(life);
        return { PB6: scl, PB7: sda };
      };
    },
  });
  bench.run('40ms');
  return { ...bench, bus, later: () => bench.lines().slice(5) };
}

describe('I²C', () => {
  test.each(['polling', 'interrupt', 'DMA'].map((name, way) => [name, way]))(
    'reads 1, 2, 3 and 5 bytes by %s, and finds nobody at another address',
    (_, way) => {
      const { lines, chip, bus } = start(way);
      expect(lines()).toEqual(['05', '0550', '0054ff', '0400ffffff', 'error 400']);
      expect([chip.lacks.size, bus.isHeld]).toEqual([0, false]);
    },
  );

  test.each([0, 2])('in way %i, a slave is asked for no byte too many, and may stretch', (way) => {
    const times = [];
    const addSlave = (bus) =>
      bus.attach(0x19, {
        ...{ stretch: 700, acknowledges: () => true },
        write: () => times.push(-bus.quietTime),
        read: (into) => into.set([1, 2, 0]),
        taken: () => times.push(bus.quietTime),
      });
    expect(start(way, { addSlave }).lines()[4]).toBe('0102');
    expect(times).toHaveLength(3);
    // After the repeated start: an address, the stretch, which hides half a clock, and a byte.
    expect(times[0] + times[1]).toBeCloseTo(90 + 700 - 5 + 90, -1);
  });

  test('a slave that holds the data line keeps it busy, until it is clocked free by hand', () => {
    const { run, inject, later, bus } = start(0);
    inject('sensor.sda-lock-up');
    expect(bus.isHeld).toBe(true);
    run('70ms');
    expect([later(), bus.isHeld]).toEqual([['error 1 busy', '8 pulses', '0054'], false]);
  });

  test('a clock that is held for a while in the middle of a byte only delays it', () => {
    const { world, run, inject, later, bus } = start(0);
    world.timeline.runUntil(60_000, () => bus.quietTime === 0);
    run('150us');
    inject('bus.stuck-scl until=2ms');
    run('1ms');
    expect(bus.isHeld).toBe(true);
    run('10ms');
    expect(later()).toEqual(['0054']);
  });

  test.each([
    ['flip-acknowledge', 'error 400'],
    ['flip-address skip=2', 'error 200'],
    ['flip-data skip=8', '8054'],
  ])('%s gives %s', (fault, line) => {
    const { run, inject, later } = start(0);
    inject(`bus.${fault}`);
    run('70ms');
    expect([later()[0].replace(' busy', ''), later().at(-1)]).toEqual([line, '0054']);
  });

  test('the history is the same when every turn of waiting is run', () => {
    const [skipping, whole] = [true, false].map((skipsWaiting) => start(0, { skipsWaiting }));
    expect(skipping.world.trace.toHex()).toBe(whole.world.trace.toHex());
  });
});
