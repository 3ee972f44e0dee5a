import { describe, expect, test } from 'vitest';
import { sdCard } from '../../../src/parts/index.js';
import { LoadSwitch } from '../../../src/sim/devices/power-switch.js';
import { blockCard } from '../../../src/sim/memories/models.js';
import { SdCard } from '../../../src/sim/memories/sd-card.js';
import { forF405, onABench } from './bench.js';

const SECTOR = 5000 * 512;
const WRITTEN = Uint8Array.from({ length: 1024 }, (_, at) => at >> 2);
const SOUND = ['64 MiB', 'read 0, ends in aa55', 'wrote 0', 'read 0, same', 'beyond its end 8'];

function withCard(flags, options = {}) {
  let card;
  const bench = onABench(forF405('sdio.c', ...flags.split(' ')), {
    ...options,
    wire(world) {
      const supply = new LoadSwitch(world, { name: 'switch', about: '', node: 'obc' });
      const model = blockCard({ sizeBytes: 64 * 2 ** 20 });
      card = new SdCard(world, {
        name: 'card',
        about: '',
        node: 'obc',
        model,
        supply,
        folders: [],
      });
      return (life) => {
        const { d0, d1, d2, d3, ck, cmd } = card.leads(life);
        const { off } = supply.leads(life);
        return { PC8: d0, PC9: d1, PC10: d2, PC11: d3, PC12: ck, PD2: cmd, PA12: off };
      };
    },
  });
  return { ...bench, card };
}

function linesOf(flags, fault = undefined) {
  const { run, lines, inject } = withCard(flags);
  if (fault) inject(fault);
  run('300ms');
  return lines();
}

describe('SDIO', () => {
  test.each(['polling', 'interrupt', 'DMA'].map((name, way) => [name, way]))(
    'reads, writes and erases a card by %s',
    (_, way) => {
      const { run, lines, card, chip } = withCard(`-DWAY=${way}`);
      run('300ms');
      expect([lines(), chip.lacks.size]).toEqual([SOUND, 0]);
      expect(card.cells.read(SECTOR, 1024)).toEqual(WRITTEN.slice().fill(0xff, 512));
    },
  );

  test('a slow reader overruns the FIFO, unless flow control stops the clock', () => {
    expect(linesOf('-DWAY=0 -DDAWDLE=500')[1]).toMatch(/^read 20,/);
    expect(linesOf('-DWAY=0 -DDAWDLE=500 -DFLOW_CONTROL=1')).toEqual(SOUND);
  });

  test('a card that is left at one line fails the CRC of four', () => {
    expect(linesOf('-DWAY=0 -DCARD_WIDTH=0')[1]).toMatch(/^read 2,/);
  });

  test.each(['card.dead', 'switch.stuck-off'])('after %s no command is answered', (fault) => {
    expect(linesOf('-DWAY=0', fault)).toEqual(['no card']);
  });

  test('a bad block keeps what it had', () => {
    expect(linesOf('-DWAY=0', `card.bad-block block=${SECTOR >> 16}`)[3]).toBe('read 0, other');
  });

  test('a loss of power spoils the sector that is being written, and no other', () => {
    const { world, run, inject, card } = withCard('-DWAY=2');
    card.cells.changed.subscribe(({ offset }) => {
      if (offset === SECTOR) world.timeline.after(600, () => inject('switch.stuck-off'));
    });
    run('300ms');
    const [first, second] = [0, 512].map((at) => card.cells.read(SECTOR + at, 512));
    expect(first).toEqual(WRITTEN.slice(0, 512));
    expect(second).not.toEqual(WRITTEN.slice(512));
    expect(new Set(second).size).toBeGreaterThan(128);
  });

  test('the history is the same when every turn of waiting is run', () => {
    const [skipping, whole] = [true, false].map((skipsWaiting) => {
      const { run, world, chip, card } = withCard('-DWAY=1', { skipsWaiting });
      const times = [];
      for (const topic of [chip.output, card.cells.changed])
        topic.subscribe(() => times.push(world.now));
      run('200ms');
      return times;
    });
    expect([skipping, skipping.length > 5]).toEqual([whole, true]);
  });
});

test.each([
  [{ sizeMib: 32 }, /sizeMib/],
  [{ folders: ['logs'] }, /folders: "logs" is not 1 to 8 capitals/],
  [{ folders: ['A', 'A'] }, /A is given twice/],
  [{ folders: ['A'], isFormatted: false }, /not formatted/],
])('sdCard() refuses %j', (options, message) => {
  expect(() => sdCard(options)).toThrow(message);
});
