import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { equalBytes } from '../../src/core/bytes.js';
import { Random } from '../../src/core/random.js';
import { matchesPattern } from '../../src/flight/files/tree.js';
import { serveFiles } from '../../src/flight/pus/services/st23-files.js';
import { pathOf as at } from '../../src/protocol/pus/paths.js';
import { fileService } from '../../src/protocol/pus/services/st23-files.js';
import { fileRig } from '../support/files.js';
import { ask, refusals, sendData, valuesOf } from '../support/rig.js';

const BIG = new Random(1).bytes(200_000);
const copy = (operationId, source, target) => ({
  operationId,
  source: at(source),
  target: at(target),
});

/** The command stays pending for as long as its operation lasts. */
function begin(sat, name, args) {
  const record = sat.ground.submit(name, args);
  sat.run('20ms');
  return record;
}

/** With /d/a and /d/e/b.txt. */
async function start() {
  const made = await fileRig({
    services: [fileService],
    boot: (_, { files }) => [serveFiles(files)],
  });
  for (const path of ['/d', '/d/e']) made.change(made.files().makeDirectory(path));
  made.put('/d/a', 'abc');
  made.put('/d/e/b.txt', '');
  const ends = () =>
    valuesOf(made.heard, 'copyEnded').map((end) => `${end.operationId} ${end.result}`);
  return { ...made, ends };
}

/** With /d/big being copied to /one as operation 1, and /d/a waiting to go to /d/two as 2. */
async function startCopying() {
  const made = await start();
  made.put('/d/big', BIG);
  const first = begin(made.sat, 'copyFile', copy(1, '/d/big', '/one'));
  const second = begin(made.sat, 'copyFile', copy(2, '/d/a', '/d/two'));
  return { ...made, first, second };
}

describe('files and directories', () => {
  test('TC[23,3] TM[23,4] as literal bytes', async () => {
    const { sat } = await start();
    expect(sendData(sat, 23, 3, '0002 2f64 0001 61').replies).toEqual(['00022f640001610000000300']);
    expect(refusals(sat, 'reportFileAttributes', at('/d/e'))).toEqual(['wrong-state']);
  });

  test('TC[23,1] creates a file that outlasts a reset, and TC[23,2] deletes one', async () => {
    const { sat, files, names } = await start();
    ask(sat, 'createFile', { ...at('/n'), maxSize: 9 });
    expect(refusals(sat, 'createFile', at('/d/a'))).toEqual(['duplicate']);
    sat.inject('obc.reset');
    sat.run('1s');
    expect([files().stat('/n').maxBytes, files().stat('/d/a').sizeBytes]).toEqual([9, 3]);
    expect(refusals(sat, 'deleteFile', at('/d'))).toEqual(['wrong-state']);
    ask(sat, 'deleteFile', at('/n'));
    expect(names()).toEqual(['d']);
  });

  test('a bad path fails the start of TC[23,1], and the store fails its completion', async () => {
    const { sat, names } = await start();
    const stageOf = (args) => sat.ground.send('createFile', args).steps.at(-1).stage;
    for (const name of ['', '..', 'a/b', 'a*', 'a\n', 'x'.repeat(65)])
      expect(stageOf({ name })).toBe('started');
    for (const repository of ['/d/..', '//', '/?'])
      expect(stageOf({ repository, name: 'n' })).toBe('started');
    expect([stageOf(at('/none/n')), names()]).toEqual(['completed', ['d']]);
  });

  test('TC[23,5] guards a file against TC[23,2] TC[23,10] TC[23,11] TC[23,15], until TC[23,6]', async () => {
    const { sat, names } = await start();
    ask(sat, 'lockFile', at('/d/a'));
    expect(refusals(sat, 'deleteFile', at('/d/a'))).toEqual(['locked']);
    expect(refusals(sat, 'deleteDirectory', at('/d'))).toEqual(['locked']);
    expect(refusals(sat, 'renameDirectory', { name: 'd', newName: 'x' })).toEqual(['locked']);
    expect(refusals(sat, 'moveFile', copy(1, '/d/a', '/x'))).toEqual(['locked']);
    expect([names('/d'), names('/d/e')]).toEqual([['a', 'e'], ['b.txt']]);
    for (const name of ['lockFile', 'unlockFile'])
      expect(refusals(sat, name, at('/x'))).toEqual(['unknown-id']);
    ask(sat, 'unlockFile', at('/d/a'));
    ask(sat, 'deleteDirectory', at('/d'));
    expect(names()).toEqual([]);
  });

  test('TC[23,9] and TC[23,11] make and rename directories, as TC[23,12] TM[23,13] show', async () => {
    const { sat } = await start();
    ask(sat, 'createDirectory', at('/d/f'));
    expect(refusals(sat, 'createDirectory', at('/d/f'))).toEqual(['duplicate']);
    expect(refusals(sat, 'renameDirectory', { ...at('/d/a'), newName: 'x' })).toEqual([
      'wrong-state',
    ]);
    ask(sat, 'renameDirectory', { ...at('/d/e'), newName: 'g' });
    expect(ask(sat, 'listDirectory', { repository: 'd/' })[0].entries).toEqual([
      { kind: 'file', name: 'a' },
      { kind: 'directory', name: 'f' },
      { kind: 'directory', name: 'g' },
    ]);
    expect(refusals(sat, 'listDirectory', { repository: '/d/e' })).toEqual(['unknown-id']);
  });

  test('TC[23,7] TM[23,8] find files at any depth', async () => {
    const { sat } = await start();
    const find = (pattern) => ask(sat, 'findFiles', { pattern })[0].paths;
    expect(['*', '?.t*', 'e'].map(find)).toEqual([['/d/a', '/d/e/b.txt'], ['/d/e/b.txt'], []]);
    expect(refusals(sat, 'findFiles', { pattern: 'd/*' })).toEqual(['bad-data']);
  });

  test('patterns match as regular expressions do', () => {
    const textOf = (...signs) => fc.string({ unit: fc.constantFrom(...signs), maxLength: 6 });
    fc.assert(
      fc.property(textOf('a', 'b'), textOf('a', 'b', '*', '?'), (name, pattern) => {
        const expression = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`);
        expect(matchesPattern(name, pattern)).toBe(expression.test(name));
      }),
    );
  });

  test('a TM[23,130] catalogue longer than the link’s buffer comes whole', async () => {
    const { sat, put } = await start();
    for (let n = 0; n < 300; n++) put(`/d/${String(n).padStart(60, '0')}`, 'x');
    const replies = ask(sat, 'reportCatalogue', { repository: '/d' });
    const entries = replies.flatMap((reply) => reply.entries);
    expect([replies[0].total, entries.length]).toEqual([303, 303]);
    expect(entries).toContainEqual({
      path: '/d/a',
      isDirectory: false,
      isLocked: false,
      sizeBytes: 3,
    });
  });
});

describe('copies', () => {
  test('TC[23,14] copies in the background, as TC[23,22] TM[23,23] show until TC[23,24]', async () => {
    const { sat, heard, files, names, ends } = await startCopying();
    expect(refusals(sat, 'enableCopyStatus', { interval: '0' })).toEqual(['bad-data']);
    ask(sat, 'enableCopyStatus', { interval: '200ms' });
    expect(sendData(sat, 23, 24, '00').failures).toEqual(['length']);
    expect(files().stat('/one')).toBe('unknown-id');
    sat.run('5s');
    const [first, second] = valuesOf(heard, 'copyStatus').map(({ operations }) => operations);
    expect(first.map(({ state }) => state)).toEqual(['running', 'pending']);
    expect(second[0].progress).toBeGreaterThan(first[0].progress);
    expect([ends(), names()]).toEqual([
      ['1 done', '2 done'],
      ['d', 'one'],
    ]);
    expect(equalBytes(files().read('/one'), BIG)).toBe(true);
    ask(sat, 'disableCopyStatus');
    heard.length = 0;
    sat.run('1s');
    expect(heard).toEqual([]);
  });

  test('TC[23,14] refuses clashes, and its files are in use', async () => {
    const { sat } = await startCopying();
    const attempt = (...order) => begin(sat, 'copyFile', copy(...order)).failures[0];
    expect(attempt(1, '/d/a', '/x')).toBe('duplicate');
    expect(attempt(3, '/d/a', '/d/big')).toBe('duplicate');
    expect(attempt(3, '/x', '/y')).toBe('unknown-id');
    expect(attempt(3, '/d/a', '/one')).toBe('in-use');
    expect(refusals(sat, 'deleteFile', at('/d/big'))).toEqual(['in-use']);
    expect(refusals(sat, 'deleteDirectory', at('/d'))).toEqual(['in-use']);
    expect([3, 4, 5, 6, 7, 8, 9].flatMap((id) => attempt(id, '/d/a', `/${id}`) ?? [])).toEqual([
      'busy',
    ]);
  });

  test('TC[23,15] moves in its turn, and an empty file is copied too', async () => {
    const { sat, names } = await startCopying();
    begin(sat, 'moveFile', copy(3, '/d/e/b.txt', '/b'));
    expect(names('/d/e')).toEqual(['b.txt']);
    sat.run('5s');
    ask(sat, 'copyFile', copy(3, '/b', '/c'));
    sat.run('1s');
    expect([names('/d/e'), names()]).toEqual([[], ['b', 'c', 'd', 'one']]);
  });

  test('TC[23,16] lets the next one by, and TC[23,17] goes on', async () => {
    const { sat, files, ends } = await startCopying();
    ask(sat, 'suspendCopies', { operationIds: [1] });
    sat.run('10s');
    for (const name of ['suspendCopies', 'resumeCopies'])
      expect(refusals(sat, name, { operationIds: [2] })).toEqual(['unknown-id']);
    expect(ends()).toEqual(['2 done']);
    ask(sat, 'resumeCopies', { operationIds: [1] });
    sat.run('5s');
    expect(equalBytes(files().read('/one'), BIG)).toBe(true);
  });

  test('TC[23,18] leaves nothing behind', async () => {
    const { sat, names, ends, first } = await startCopying();
    expect(refusals(sat, 'abortCopies', { operationIds: [9] })).toEqual(['unknown-id']);
    ask(sat, 'abortCopies', { operationIds: [1] });
    sat.run('5s');
    expect([ends(), names()]).toEqual([['2 done'], ['d']]);
    expect(first.failures).toEqual(['aborted']);
  });

  test('TC[23,19] TC[23,20] TC[23,21] act on all under a directory, and on no others', async () => {
    const { sat, ends } = await startCopying();
    begin(sat, 'copyFile', copy(3, '/d/e/b.txt', '/three'));
    for (const verb of ['suspend', 'resume', 'abort'])
      expect(refusals(sat, `${verb}CopiesUnder`, { repository: '/x' })).toEqual(['unknown-id']);
    ask(sat, 'suspendCopiesUnder', { repository: '/d' });
    sat.run('5s');
    expect(ends()).toEqual([]);
    ask(sat, 'abortCopiesUnder', { repository: '/d/e' });
    ask(sat, 'resumeCopiesUnder', { repository: '/' });
    sat.run('5s');
    expect(ends()).toEqual(['1 done', '2 done']);
  });

  test('a reset leaves no half target, and the next copy clears up', async () => {
    const { sat, names } = await startCopying();
    sat.run('200ms');
    sat.inject('obc.reset');
    sat.run('1s');
    expect(names()).toEqual(['.copy-1', 'd']);
    ask(sat, 'copyFile', copy(1, '/d/a', '/x'));
    sat.run('1s');
    expect(names()).toEqual(['d', 'x']);
  });

  test('a source that changes on the way fails its copy, in TM[1,8] and TM[23,128]', async () => {
    const { sat, files, change, names, ends, first, second } = await startCopying();
    sat.run('200ms');
    change(files().writeAt('/d/big', 0, Uint8Array.of(~BIG[0])));
    sat.run('5s');
    expect([ends(), names()]).toEqual([['1 corrupt', '2 done'], ['d']]);
    expect([first.status, first.failures, second.status]).toEqual([
      'failed',
      ['corrupt'],
      'completed',
    ]);
    expect(first.steps.map(({ stage }) => stage)).toEqual(['accepted', 'started', 'completed']);
  });

  test('a long copy reports its progress, so the ground waits for its end', async () => {
    const { sat, put } = await start();
    put('/huge', new Random(2).bytes(1_500_000));
    const record = sat.ground.send('copyFile', copy(1, '/huge', '/copy'));
    expect(record.status).toBe('completed');
    expect(record.steps.map(({ stage }) => stage)).toContain('progressed');
  });

  test('TC[23,22] takes a relative time', async () => {
    const { sat, heard } = await start();
    expect(sendData(sat, 23, 22, '00000002 000000').failures).toEqual([]);
    sat.run('5s');
    expect(valuesOf(heard, 'copyStatus')).toHaveLength(2);
  });
});
