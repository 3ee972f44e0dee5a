import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bareMemory, complete, sweepPowerCuts } from '../../../test/support/storage.js';
import { toHex } from '../../core/bytes.js';
import { crc32 } from '../../core/crc.js';
import { Random } from '../../core/random.js';
import { selectBlocks } from '../../hal/memory.js';
import { blockCard, fram, norFlash } from '../../sim/memories/models.js';
import { Journal, journalBytesFor } from './journal.js';

const small = { sizeBytes: 5 * 256, blockBytes: 256 };
const MODELS = {
  flash: norFlash({ ...small, pageBytes: 64 }),
  fram: fram(small),
  card: blockCard({ ...small, unitBytes: 32 }),
};
const noise = (length) => new Random(length).bytes(length);
const dump = (journal) => [...journal.entries()].map((each) => [each.position, toHex(each.bytes)]);

test.each([
  ['flash', 126, 0],
  ['fram', 84, 0],
  ['card', 168, 0],
  ['flash', 1698, 9],
  ['fram', 1086, 9],
  ['card', 2004, 9],
])('on %s, a cut append, wrap or drop is whole or absent, at %i points', (kind, count, drop) => {
  const open = (memory) =>
    new Journal(memory, { whenFull: 'overwrite', onDamage: (damage) => expect.fail(damage) });
  const { cutPoints, failures } = sweepPowerCuts({
    memories: { memory: MODELS[kind] },
    *prepare({ memory }) {
      for (let count = 0; count < 9; count++) yield* open(memory).append(noise(60 + count));
    },
    *operate({ memory }, acknowledge) {
      const journal = open(memory);
      for (const length of [0, 100, 50, 150, 7]) {
        expect(yield* journal.append(noise(length))).toBeUndefined();
        acknowledge();
      }
      expect(yield* journal.dropBefore(journal.end - 1)).toBeUndefined();
    },
    // Opening only reads, so a second cut needs a write: a drop, which is safe to repeat.
    *recover({ memory }) {
      const journal = open(memory);
      const refusal = yield* journal.dropBefore(drop);
      return [refusal, dump(open(memory))];
    },
  });
  expect([failures, cutPoints]).toEqual([[], count]);
});

test('random appends, drops and reboots agree with a list, whatever the clock does', () => {
  const step = fc.tuple(
    fc.constantFrom('add', 'add', 'add', 'drop', 'boot'),
    fc.nat(150),
    fc.nat(99),
  );
  const steps = fc.array(step, { minLength: 40, maxLength: 80 });
  const property = fc.property(fc.constantFrom('refuse', 'overwrite'), steps, (whenFull, steps) => {
    const memory = bareMemory(MODELS.flash);
    let journal = new Journal(memory, { whenFull });
    let [model, end] = [[], 0];
    for (const [name, size, time] of steps) {
      if (name === 'boot') journal = new Journal(memory, { whenFull });
      else if (name === 'drop') {
        const before = journal.first + (size % 3);
        expect(complete(journal.dropBefore(before))).toBeUndefined();
        model = model.filter(({ position }) => position >= before);
      } else {
        const refusal = complete(journal.append(noise(size), time));
        if (refusal)
          expect([refusal, whenFull, model.length >= 3]).toEqual(['full', 'refuse', true]);
        else model.push({ position: end++, time, bytes: noise(size) });
        // Each of its three blocks holds at least one entry.
        if (whenFull === 'overwrite') model = model.slice(-Math.max(journal.count, 3));
      }
      expect(journal.count).toBe(model.length);
      expect(journal.find(time)).toBe(model.find((each) => each.time >= time)?.position ?? end);
    }
    expect([...new Journal(memory).entries()]).toEqual(model);
  });
  fc.assert(property, { numRuns: 50 });
});

test('a frame has the documented bytes, and one of a later version is left untouched', () => {
  const memory = bareMemory(MODELS.fram);
  complete(new Journal(memory, { label: 0x0102 }).append(Uint8Array.of(0xab), 2));
  // The CRC is zlib's, of the 24 bytes from the format to the content.
  expect(toHex(memory.read(0, 34))).toBe(
    '00 0001fffe 03 0102 0000 000000000001 00000001 4000000000000000 ab a3a7b373 ff'.replaceAll(
      ' ',
      '',
    ),
  );
  complete(memory.program(5, Uint8Array.of(5)));
  const crc = Buffer.alloc(4);
  crc.writeUInt32BE(crc32(memory.read(5, 24)));
  complete(memory.program(29, crc));
  const before = memory.read(0, memory.sizeBytes);
  expect(complete(new Journal(memory, { label: 0x0102 }).append(noise(1)))).toBe('read-only');
  expect(memory.read(0, memory.sizeBytes)).toEqual(before);
});

test('one flipped bit is mended and told; two lose that entry alone, even the last', () => {
  const memory = bareMemory(MODELS.flash);
  for (const length of [8, 8, 8]) complete(new Journal(memory).append(noise(length)));
  const heard = new Set();
  const readAll = () => {
    const journal = new Journal(memory, { onDamage: (damage) => heard.add(damage) });
    return [0, 1, 2].map((position) => journal.read(position)).map((each) => each.bytes ?? each);
  };
  memory.cells.flip(30, 0);
  expect([readAll(), [...heard]]).toEqual([[noise(8), noise(8), noise(8)], ['mended']]);
  memory.cells.flip(31, 0);
  for (const bit of [0, 1]) memory.cells.flip(81, bit);
  expect([readAll(), heard.has('lost')]).toEqual([['corrupt', noise(8), 'corrupt'], true]);
});

test.each(['flash', 'fram', 'card'])(
  'on %s, the loss of the only frame in the newest block is told',
  (kind) => {
    for (const count of [1, 3]) {
      const memory = bareMemory(MODELS[kind]);
      for (let each = 0; each < count; each++) complete(new Journal(memory).append(noise(150)));
      for (const bit of [0, 1, 2]) memory.cells.flip((count - 1) * 256 + 100, bit);
      const heard = [];
      const journal = new Journal(memory, { onDamage: (damage) => heard.push(damage) });
      expect([journal.count, heard]).toEqual([count - 1, ['lost']]);
    }
  },
);

test('it holds what it was sized for, grows by blocks, and ignores another label', () => {
  const memory = bareMemory(norFlash({ blockBytes: 256 }));
  const blocks = Array.from({ length: journalBytesFor(memory, 20, 50) / 256 }, (_, at) => 90 - at);
  const journal = new Journal(selectBlocks(memory, blocks));
  for (let count = 0; count < 100; count++) {
    if (journal.count === 20) complete(journal.dropBefore(journal.first + 1));
    expect(complete(journal.append(noise(50)))).toBeUndefined();
    if (count % 20 === 19) complete(journal.dropBefore(journal.end - 1));
  }
  expect(dump(new Journal(selectBlocks(memory, [3, ...blocks])))).toEqual(dump(journal));
  expect(new Journal(selectBlocks(memory, blocks), { label: 1 }).count).toBe(0);
});

test('a ring whose spare blocks are both bad goes on, also after a reboot', () => {
  const memory = bareMemory(norFlash({ sizeBytes: 8 * 256, blockBytes: 256 }));
  memory.cells.badBlocks.add(6).add(7);
  for (let count = 0; count < 30; count++) {
    const journal = new Journal(memory, { whenFull: 'overwrite' });
    expect(complete(journal.append(noise(200)))).toBeUndefined();
    expect(dump(new Journal(memory)).length).toBe(journal.count);
  }
});
