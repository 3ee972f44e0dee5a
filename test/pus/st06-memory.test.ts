import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/bytes.js';
import { crc16 } from '../../src/core/crc.js';
import { Random } from '../../src/core/random.js';
import { ms } from '../../src/core/time.js';
import { serveMemory } from '../../src/flight/pus/services/st06-memory.js';
import { memoryService } from '../../src/protocol/pus/services/st06-memory.js';
import { blockOf, memoryRig } from '../support/memories.js';
import { ask, refusals, sendData, typesOf, valuesOf } from '../support/rig.js';

const start = (options) =>
  memoryRig({ services: [memoryService], serve: (own) => [serveMemory({ ...own, ...options })] });
const block = (offset, hex) => blockOf(offset, fromHex(hex));
const load = (sat, memory, ...blocks) => refusals(sat, 'loadMemory', { memory, blocks });
const area = (offset, length) => ({ offset, length });
const logOf = (heard) => valuesOf(heard, 'log').map(({ text }) => text);
const table = { memory: 'fram', object: 'table' };
const path = { repository: '/', name: 'image' };

// 04a2 is the standard's own check value for abcdef01.
test('TC[6,2] loads, TC[6,5] gives TM[6,6], and TC[6,9] gives TM[6,10], byte for byte', async () => {
  const { sat, cells } = await start();
  expect(sendData(sat, 6, 2, '0001 0001 00000010 0004 abcdef01 04a2').failures).toEqual([]);
  expect(cells('fram', 15, 6)).toBe('ffabcdef01ff');
  const asked = '0001 0001 00000010 00000004';
  expect(sendData(sat, 6, 5, asked).replies).toEqual(['00010001000000100004abcdef0104a2']);
  expect(sendData(sat, 6, 9, asked).replies).toEqual(['00010001000000100000000404a2']);
});

test('the ground works out the checksum of a TC[6,2] block that is given without one', async () => {
  const { sat, cells } = await start();
  expect(load(sat, 'fram', { offset: 16, data: 'abcdef01' })).toEqual([]);
  expect(cells('fram', 16, 4)).toBe('abcdef01');
});

test('TC[6,2] writes nothing if any block is out of range, unaligned or damaged', async () => {
  const { sat, heard, cells } = await start();
  const good = block(0, '01020304');
  const bad = [block(2 ** 20, '00000000'), block(6, '00000000'), block(8, '00')];
  expect(load(sat, 'flash', good, ...bad)).toEqual(['bad-data', 'bad-data', 'bad-data']);
  expect(load(sat, 'flash', good, { ...good, checksum: 0 })).toEqual(['corrupt']);
  expect(typesOf(heard).at(-1)).toBe('1,8');
  expect([load(sat, 9, good), load(sat, 'rom', good)]).toEqual([['unknown-id'], ['read-only']]);
  expect(cells('flash', 0, 4)).toBe('ffffffff');
});

test('TC[6,2] erases flash only when it must, keeps the neighbours, and reads back', async () => {
  const { sat, cells } = await start();
  load(sat, 'flash', block(4088, '11111111 22222222 33333333 44444444'));
  expect(sat.truth('flash.erases')).toBe(0);
  expect(load(sat, 'flash', block(4092, 'eeeeeeee dddddddd'))).toEqual([]);
  expect(cells('flash', 4088, 16)).toBe('11111111eeeeeeeedddddddd44444444');
  sat.inject('fram.stuck-bit address=0 bit=0 value=1');
  expect(load(sat, 'fram', block(0, '00'), block(1, '00'))).toEqual(['corrupt']);
  expect(cells('fram', 1, 1)).toBe('ff');
});

test('TC[6,2] on flash leaves the old block or the new, whenever a reset cuts it', async () => {
  const found = new Set();
  for (let delay = 0; delay <= 260; delay += 13) {
    const { sat, heard, cells, plant, files } = await start();
    plant('flash', 0, new Uint8Array(4096).fill(0x11));
    sat.ground.submit('loadMemory', { memory: 'flash', blocks: [block(4, 'eeeeeeee')] });
    sat.run(ms(delay));
    sat.inject('obc.reset');
    sat.run('1s');
    expect(cells('flash', 0, 4) + cells('flash', 8, 4088), `${delay} ms`).toBe('11'.repeat(4092));
    expect(files().list('/')).toEqual([]);
    found.add([cells('flash', 4, 4), ...logOf(heard)].join(' '));
  }
  expect([...found]).toEqual([
    '11111111',
    'eeeeeeee flash: block 0 is restored from its copy',
    'eeeeeeee',
  ]);
});

test('TC[6,1] loads an object, and TC[6,3] gives TM[6,4], both within its bounds', async () => {
  const { sat, cells } = await start();
  ask(sat, 'loadObject', { ...table, blocks: [block(12, 'abcdef01')] });
  expect(refusals(sat, 'loadObject', { ...table, blocks: [block(15, '0000')] })).toEqual([
    'bad-data',
  ]);
  expect(cells('fram', 268, 5)).toBe('abcdef01ff');
  expect(ask(sat, 'dumpObject', { ...table, areas: [area(12, 4)] })).toEqual([
    { ...table, blocks: [{ offset: 12, data: 'abcdef01', checksum: 0x04a2 }] },
  ]);
  expect(refusals(sat, 'dumpObject', { ...table, object: 'x', areas: [] })).toEqual(['unknown-id']);
});

test('TC[6,7] gives TM[6,8], and TC[6,17] gives TM[6,18]', async () => {
  const { sat, plant } = await start();
  const content = fromHex('1456f89a0001 00000000 000000000000');
  plant('fram', 256, content);
  expect(
    ask(sat, 'checkObjectData', { ...table, areas: [area(0, 6), area(6, 3)] })[0].checks,
  ).toEqual([
    { ...area(0, 6), checksum: 0x7fd5 },
    { ...area(6, 3), checksum: 0xcc9c },
  ]);
  expect(ask(sat, 'checkObject', table)).toEqual([
    { ...table, length: 16, checksum: crc16(content) },
  ]);
  expect(refusals(sat, 'checkObjectData', { ...table, areas: [area(1, 16)] })).toEqual([
    'bad-data',
  ]);
  expect(refusals(sat, 'checkObject', { ...table, memory: 'rom' })).toEqual(['unknown-id']);
});

test('TC[6,9] sums areas of any length', async () => {
  const { sat, plant } = await start();
  const content = new Random(1).bytes(8192);
  for (let at = 0; at < 8192; at += 1024) plant('fram', at, content.subarray(at, at + 1024));
  const lengths = [1, 2, 4095, 4096, 4097, 8192];
  const [{ checks }] = ask(sat, 'checkMemory', {
    memory: 'fram',
    areas: lengths.map((n) => area(0, n)),
  });
  expect(checks.map(({ checksum }) => checksum)).toEqual(lengths.map((n) => crc16(content, 0, n)));
});

test('TC[6,5] and TC[6,9] refuse a bad area on its own, and a dead chip', async () => {
  const { sat } = await start();
  for (const name of ['dumpMemory', 'checkMemory']) {
    const record = sat.ground.send(name, { memory: 'fram', areas: [area(8192, 1), area(0, 1)] });
    expect([record.failures, record.replies.length]).toEqual([['bad-data'], 1]);
    sat.inject('fram.dead');
    expect(refusals(sat, name, { memory: 'fram', areas: [area(0, 1)] })).toEqual(['device-failed']);
    sat.mend('fram');
  }
});

test.each([
  ['at its own rate', {}, ms(150)],
  ['faster than the link', { dumpBytesPerSecond: 1e6 }, ms(800)],
])('a long TC[6,5] %s arrives whole, and lets other commands through', async (_, options, wait) => {
  const { sat, heard, node, plant, cells } = await start(options);
  const random = new Random(2);
  for (let at = 0; at < 200_000; at += 4096) plant('flash', at, random.bytes(256));
  const dump = sat.ground.submit('dumpMemory', { memory: 'flash', areas: [area(4, 200_000)] });
  sat.run('16s');
  const { at } = sat.ground.send('protectMemory', { memory: 'fram' });
  expect([dump.status, sat.now - at < wait]).toEqual(['pending', true]);
  sat.run('15s');
  const blocks = valuesOf(heard, 'memoryDump').flatMap((report) => report.blocks);
  expect(blocks.map(({ data }) => data).join('')).toBe(cells('flash', 4, 200_000));
  expect(blocks.every(({ offset }) => offset % 4 === 0)).toBe(true);
  expect([dump.completed, node().parameters.packetsDropped.get()]).toEqual([true, 0]);
});

test('TC[6,12] ends every dump, and makes room for more', async () => {
  const { sat, heard } = await start();
  const args = { memory: 'flash', areas: [area(0, 2 ** 20)] };
  const dumps = Array.from({ length: 8 }, () => sat.ground.submit('dumpMemory', args));
  expect(refusals(sat, 'dumpMemory', args)).toEqual(['busy']);
  expect(sendData(sat, 6, 12, '00').failures).toEqual(['length']);
  expect(dumps.every(({ status }) => status === 'pending')).toBe(true);
  ask(sat, 'abortMemoryDumps');
  sat.run('100ms');
  expect(dumps.map(({ failures }) => failures)).toEqual(Array(8).fill(['aborted']));
  const before = heard.length;
  sat.run('5s');
  expect(heard).toHaveLength(before);
  expect(ask(sat, 'dumpMemory', { ...args, areas: [area(0, 4)] })).toHaveLength(1);
});

test('TC[6,11] changes only the masked bits, even of two requests at once', async () => {
  const { sat, cells } = await start();
  load(sat, 'flash', block(8, '12345678'));
  const word = { memory: 'flash', offset: 8, data: 0xffffffff };
  sat.ground.submit('loadMemoryWord', { ...word, mask: 0xf0000000 });
  ask(sat, 'loadMemoryWord', { ...word, mask: 0x000000ff });
  expect(refusals(sat, 'loadMemoryWord', { ...word, offset: 9, mask: 1 })).toEqual(['bad-data']);
  expect(cells('flash', 8, 5)).toBe('f23456ffff');
});

test('TC[6,15] stops every kind of write until TC[6,16]', async () => {
  const { sat, cells } = await start();
  ask(sat, 'protectMemory', { memory: 'fram' });
  expect(load(sat, 'fram', block(0, '00'))).toEqual(['protected']);
  const word = { memory: 'fram', offset: 0, mask: 0xffffffff, data: 0 };
  expect(refusals(sat, 'loadMemoryWord', word)).toEqual(['protected']);
  expect(cells('fram', 0, 1)).toBe('ff');
  ask(sat, 'unprotectMemory', { memory: 'fram' });
  expect(load(sat, 'fram', block(0, '00'))).toEqual([]);
  expect(refusals(sat, 'protectMemory', { memory: 9 })).toEqual(['unknown-id']);
  expect(refusals(sat, 'unprotectMemory', { memory: 'rom' })).toEqual(['read-only']);
});

test.each(['fram', 'flash'])('TC[6,13] mends flipped bits of %s until TC[6,14]', async (memory) => {
  const { sat, heard, cells } = await start();
  ask(sat, 'enableScrubbing', { memory });
  sat.inject(`${memory}.upset address=5000 bit=3`);
  // Neither a load beside the flip nor a second TC[6,13] may make it pass for right.
  load(sat, memory, block(5004, '01020304'));
  ask(sat, 'enableScrubbing', { memory });
  sat.run('3s');
  expect(cells(memory, 5000, 8)).toBe('ffffffff01020304');
  expect(logOf(heard)).toEqual([`${memory}: the page at 4864 is mended`]);
  ask(sat, 'disableScrubbing', { memory });
  sat.inject(`${memory}.upset address=5000 bit=3`);
  sat.run('5min');
  expect(cells(memory, 5000, 1)).toBe('f7');
  for (const name of ['enableScrubbing', 'disableScrubbing'])
    expect(refusals(sat, name, { memory: 'rom' })).toEqual(['wrong-state']);
});

test('a page with two flips or a stuck bit is reported once, and left alone', async () => {
  const { sat, heard, cells } = await start();
  ask(sat, 'enableScrubbing', { memory: 'fram' });
  for (const fault of ['upset address=0 bit=0', 'upset address=1 bit=0', 'stuck-bit address=300'])
    sat.inject(`fram.${fault}`);
  sat.run('20s');
  expect(cells('fram', 0, 3)).toBe('fefeff');
  expect(logOf(heard).sort()).toEqual(
    [0, 256].map((at) => `fram: the page at ${at} is damaged beyond mending`),
  );
});

test('TC[6,20] saves areas in a new file, and TC[6,19] loads them back elsewhere', async () => {
  const { sat, plant, cells, files } = await start();
  plant('fram', 0, fromHex('abcd0000ef01'));
  const dump = { memory: 'fram', path, areas: [area(0, 2), area(4, 2)] };
  ask(sat, 'dumpMemoryToFile', dump);
  expect(refusals(sat, 'dumpMemoryToFile', { ...dump, areas: [area(0, 1)] })).toEqual([
    'duplicate',
  ]);
  expect(toHex(files().read('/image'))).toBe('abcdef01');

  const whole = { offset: 8, fileOffset: 0, length: 4, checksum: 0x04a2 };
  const from = (changes, ...areas) =>
    refusals(sat, 'loadMemoryFromFile', { memory: 'flash', path, areas, ...changes });
  expect(from({}, whole, { ...whole, fileOffset: 1 })).toEqual(['bad-data']);
  expect(from({}, { ...whole, checksum: 1 })).toEqual(['corrupt']);
  expect(from({ path: { name: 'none' } }, whole)).toEqual(['unknown-id']);
  expect(cells('flash', 8, 4)).toBe('ffffffff');
  expect(from({}, whole)).toEqual([]);
  expect(cells('flash', 8, 4)).toBe('abcdef01');
});

test('TC[6,22] and TC[6,21] do the same within an object', async () => {
  const { sat, plant, cells, files } = await start();
  plant('fram', 256, fromHex('00abcdef01'));
  const dump = (areas, name = 'image') =>
    refusals(sat, 'dumpObjectToFile', { ...table, path: { name }, areas });
  expect([dump([area(0, 17)]), dump([area(0, 5)], '..')]).toEqual([['bad-data'], ['bad-data']]);
  expect(files().list('/')).toEqual([]);
  expect(dump([area(0, 5)])).toEqual([]);
  const at = (offset) => ({
    ...table,
    path,
    areas: { offset, fileOffset: 1, length: 4, checksum: 0x04a2 },
  });
  expect(refusals(sat, 'loadObjectFromFile', at(13))).toEqual(['bad-data']);
  ask(sat, 'loadObjectFromFile', at(12));
  expect(cells('fram', 268, 5)).toBe('abcdef01ff');
});
