import { describe, expect, test } from 'vitest';
import { bareMemory, complete, sweepPowerCuts } from '../../../test/support/storage.js';
import { bounded, u8, u32 } from '../../core/layout/index.js';
import { fram, norFlash } from '../../sim/memories/models.js';
import { BootCounter } from '../boot/boot-count.js';
import { ParameterSlot } from '../kernel/parameters.js';
import { ConfigurationTable } from './configuration.js';
import { FileStore } from './file-store.js';
import { VotedState } from './voted-state.js';

describe('the boot counter', () => {
  const model = norFlash({ sizeBytes: 80, blockBytes: 40, pageBytes: 40 });

  test('counts each boot once, through cuts in its marks and erases', () => {
    const report = sweepPowerCuts({
      memories: { flash: model },
      *operate({ flash }, acknowledge) {
        for (let boot = 0; boot < 30; boot++) {
          yield* new BootCounter(flash).increment();
          acknowledge();
        }
      },
      *recover({ flash }) {
        const found = new BootCounter(flash).count;
        yield* new BootCounter(flash).increment();
        return { found, added: new BootCounter(flash).count - found };
      },
      check({ found, added }, acknowledged) {
        // Either of the two boots that were cut may have been counted.
        expect([0, 1, 2]).toContain(found - acknowledged);
        expect(added).toBe(1);
      },
    });
    expect(report).toEqual({ failures: [], cutPoints: 2292 });
  });

  test('erases once in 4065 boots, and no flipped bit changes its count', () => {
    const flash = bareMemory(norFlash({ sizeBytes: 8192 }));
    const counter = new BootCounter(flash);
    for (let boot = 0; boot < 4065; boot++) complete(counter.increment());
    expect(flash.cells.erases).toBe(0);
    for (let boot = 0; boot < 3; boot++) complete(counter.increment());
    expect(flash.cells.erases).toBe(1);
    for (let bit = 0; bit < 40 * 8; bit++) {
      flash.cells.flip(4096 + (bit >> 3), bit & 7);
      expect(counter.count).toBe(4068);
      flash.cells.flip(4096 + (bit >> 3), bit & 7);
    }
  });
});

describe('TMR', () => {
  const model = fram({ sizeBytes: 48, blockBytes: 16 });
  const open = (memory, onDamage) => new VotedState(memory, { layout: u32, initial: 7, onDamage });

  test('is old or new after a cut, and after a second while it is scrubbed', () => {
    const report = sweepPowerCuts({
      memories: { memory: model },
      *operate({ memory }, acknowledge) {
        for (const value of [0x0f0f0f0f, 0xf0f0f0f0]) {
          yield* open(memory).set(value);
          acknowledge();
        }
      },
      *recover({ memory }) {
        yield* open(memory).scrub();
        return open(memory).get();
      },
    });
    expect(report).toEqual({ failures: [], cutPoints: 294 });
  });

  test('keeps its one sound copy through a cut in the next change', () => {
    const { failures } = sweepPowerCuts({
      memories: { memory: model },
      *prepare({ memory }) {
        yield* open(memory).set(1);
        yield* memory.program(16, new Uint8Array(32).fill(0x55));
      },
      operate: ({ memory }) => open(memory).set(2),
      recover: ({ memory }) => open(memory).get(),
    });
    expect(failures).toEqual([]);
  });

  test('outvotes a flip in each copy at once, repairs it, and tells when all is lost', () => {
    const [memory, heard] = [bareMemory(model), []];
    const state = open(memory, (damage) => heard.push(damage));
    complete(state.set(1234));
    for (const copy of [0, 1, 2]) memory.cells.flip(16 * copy + 3, copy);
    expect(state.get()).toBe(1234);
    for (let round = 0; round < 2; round++) complete(state.scrub());
    expect(heard).toEqual(['mended']);
    for (const copy of [0, 1, 2]) memory.cells.flip(16 * copy + 3, 5);
    complete(state.scrub());
    expect([state.get(), heard]).toEqual([7, ['mended', 'lost']]);
  });
});

describe('a configuration table', () => {
  const slot = (id, max, initial) =>
    new ParameterSlot({
      id,
      name: `p${id}`,
      about: '',
      type: bounded(u8, { min: 0, max }),
      initial,
    });
  const open = (memory, version, slots) =>
    new ConfigurationTable(new FileStore(memory), { path: '/table', version }, slots);
  function saved(version) {
    const memory = bareMemory(fram());
    complete(open(memory, version, [slot(1, 99, 50), slot(2, 99, 60), slot(3, 99, 70)]).save());
    return memory;
  }

  test('goes by id across versions, and an entry beyond its limits gives way to its default', () => {
    const slots = [slot(4, 99, 4), slot(2, 99, 2), slot(1, 10, 1)];
    expect(open(saved(1), 2, slots).load()).toEqual(['p1 cannot be 50, so its default applies']);
    expect(slots.map((each) => each.get())).toEqual([4, 60, 1]);
  });

  test('that is damaged gives the defaults, and says so', () => {
    const [memory, slots] = [saved(1), [slot(1, 99, 1)]];
    for (const bit of [0, 1]) memory.cells.flip(55, bit);
    expect(open(memory, 1, slots).load().join()).toContain('corrupt');
    expect(slots[0].get()).toBe(1);
  });

  test('of a later version is neither used nor written over', () => {
    const [memory, slots] = [saved(2), [slot(1, 99, 1)]];
    const table = open(memory, 1, slots);
    expect([table.load().length, slots[0].get(), complete(table.save())]).toEqual([
      1,
      1,
      'read-only',
    ]);
    expect([open(memory, 2, slots).load(), slots[0].get()]).toEqual([[], 50]);
  });
});
