import { describe, expect, test } from 'vitest';
import { equalBytes } from '../../src/core/bytes.js';
import { Random } from '../../src/core/random.js';
import { minutes, seconds } from '../../src/core/time.js';
import { serveFileTransfer } from '../../src/flight/pus/services/file-transfer.js';
import { serveLargePackets } from '../../src/flight/pus/services/st13-large-packets.js';
import { serveFiles } from '../../src/flight/pus/services/st23-files.js';
import { Exchange } from '../../src/ground/transfer/exchange.js';
import { FileDownloads, uploadFile } from '../../src/ground/transfer/files.js';
import { fileTransferService } from '../../src/protocol/pus/services/file-transfer.js';
import { largePacketService } from '../../src/protocol/pus/services/st13-large-packets.js';
import { fileService } from '../../src/protocol/pus/services/st23-files.js';
import { GroundTask } from '../../src/ground/ground-task.js';
import { fileRig } from '../support/files.js';
import { sendMutated } from '../support/mutation.js';
import { ask, refusals, sendData } from '../support/rig.js';
import { runToEnd } from '../support/run-to-end.js';

const MEGABYTE = new Random(1).bytes(2 ** 20);
const SMALL = MEGABYTE.subarray(0, 5000);

async function start() {
  const made = await fileRig({
    services: [fileTransferService],
    boot: (_, { files }) => [serveFileTransfer(files)],
  });
  const { sat } = made;
  const [exchange, downloads] = [new Exchange(sat.ground, seconds(2)), new FileDownloads()];
  const tally = { pagesDone: 0, pagesTried: 0 };
  const onProgress = (progress) => Object.assign(tally, progress);
  const options = { now: () => sat.now, bytesPerSecond: 9000, patience: minutes(1), onProgress };
  return {
    ...made,
    tally,
    uploading: (path, content) => uploadFile(exchange, { path, content }, options),
    downloading: (path) => downloads.fetch(exchange, path, options),
    run: (sequence) => runToEnd(sat.world.timeline, sequence),
  };
}

/** Cuts the line at each quarter until the ground gives up, and resets the node twice on the way. */
function throughHardship({ sat, tally, run }, attempt) {
  sat.inject('umbilical.loss rate=0.3');
  let pagesTried = 0;
  for (const quarter of [1, 2, 3]) {
    const task = new GroundTask(sat.world.timeline, attempt());
    sat.runUntil(() => tally.pagesDone >= quarter * 512 - 200, '1h');
    if (quarter === 2) sat.inject('obc.reset');
    sat.runUntil(() => tally.pagesDone >= quarter * 512, '1h');
    sat.inject('umbilical.cut');
    sat.runUntil(() => task.ending !== undefined, '1h');
    expect(task.ending.result.reason).toMatch(/no page got through/);
    if (quarter === 2) sat.inject('obc.power-cut until=1s');
    sat.run('2s');
    sat.mend('umbilical.cut');
    pagesTried += tally.pagesTried;
  }
  const result = run(attempt());
  expect(sat.resets).toHaveLength(2);
  return {
    ...result,
    triesPerPage: (pagesTried + tally.pagesTried) / 2048,
    lastTries: tally.pagesTried,
  };
}

describe('1 MB, with 30 % loss, three breaks and resets', () => {
  test('goes up identical, and the old file stands until then', async () => {
    const made = await start();
    made.put('/big', 'old');
    const result = throughHardship(made, () => {
      expect(made.files().stat('/big').sizeBytes).toBe(3);
      return made.uploading('/big', MEGABYTE);
    });
    expect(result.ok).toBe(true);
    expect(equalBytes(made.files().read('/big'), MEGABYTE)).toBe(true);
    // No scheme can do with fewer than 1 / 0.7, and starting again would take far more.
    expect(result.triesPerPage).toBeGreaterThan(1.35);
    expect(result.triesPerPage).toBeLessThan(1.6);
  });

  test('comes down identical', async () => {
    const made = await start();
    made.put('/big', MEGABYTE);
    const result = throughHardship(made, () => made.downloading('/big'));
    expect(equalBytes(result.content, MEGABYTE)).toBe(true);
    expect(result.lastTries).toBeLessThan(2048);
  });
});

describe('uploads', () => {
  test.each([0, 1, 512, 513])('%i bytes go up and come back', async (size) => {
    const { run, uploading, downloading } = await start();
    const content = MEGABYTE.slice(0, size);
    expect(run(uploading('f', content))).toEqual({ ok: true });
    expect(run(downloading('f'))).toEqual({ ok: true, content });
  });

  test('TC[140,1] TC[140,2] TC[140,3] TC[140,5] TM[140,6] as literal bytes, with odd pages', async () => {
    const { sat, files } = await start();
    // "123456789", whose CRC-32 is the check value of that code.
    sendData(sat, 140, 1, '0002 2f66 00000009 0004 cbf43926');
    const put = (data) => sendData(sat, 140, 2, data).failures;
    expect(['0002 0001 39', '0000 0000', '0001 0004 35363738'].flatMap(put)).toEqual([]);
    expect(['0003 0001 30', '0002 0002 3930'].flatMap(put)).toEqual(['bad-data', 'bad-data']);
    expect(sendData(sat, 140, 5, '').replies).toEqual([
      '00022f66 01 00000009 0004 cbf43926 0002 0000 0160'.replaceAll(' ', ''),
    ]);
    expect(refusals(sat, 'finishUpload')).toEqual(['wrong-state']);
    put('0000 0004 31323334');
    ask(sat, 'finishUpload');
    expect(new TextDecoder().decode(files().read('/f'))).toBe('123456789');
  });

  test('a wrong checksum, or TC[140,4], leaves nothing', async () => {
    const { sat, names } = await start();
    for (const [end, failures] of [
      ['finishUpload', ['bad-data']],
      ['abortUpload', []],
    ]) {
      ask(sat, 'beginUpload', { path: '/f', sizeBytes: 1, pageBytes: 1, checksum: 1 });
      ask(sat, 'uploadPage', { page: 0, data: '00' });
      expect([refusals(sat, end), names()]).toEqual([failures, []]);
    }
  });

  test('the same bytes go up again if the file has gone, or is another', async () => {
    const { run, uploading, files, change, put, tally } = await start();
    for (const [meddle, path, pages] of [
      [() => undefined, '/f', 10],
      [() => undefined, '/f', 0],
      [() => change(files().remove('/f')), '/f', 10],
      [() => put('/f', new Uint8Array(5000)), '/f', 10],
      [() => undefined, '/g', 10],
    ]) {
      meddle();
      expect([run(uploading(path, SMALL)).ok, tally.pagesTried]).toEqual([true, pages]);
      expect(files().read(path)).toEqual(SMALL);
    }
  });

  test('what cannot be stored is refused before any page, and the stored upload stays', async () => {
    const { sat, run, uploading, files, change } = await start();
    change(files().create('/locked', { isLocked: true }));
    change(files().create('/tiny', { maxBytes: 9 }));
    ask(sat, 'beginUpload', { path: '/f', sizeBytes: 1, pageBytes: 1, checksum: 1 });
    for (const [path, reason] of [
      ['/locked', /locked/],
      ['/tiny', /no room/],
      ['/no/f', /nothing has/],
      ['/.upload', /protected/],
      ['/.copy-1', /protected/],
    ])
      expect(run(uploading(path, SMALL)).reason).toMatch(reason);
    expect(run(uploading('/g', new Uint8Array(5e6))).reason).toMatch(/no room/);
    expect(() => uploading('/a/../b', SMALL)).toThrow(/not the path of a file/);
    expect(ask(sat, 'reportUploadMap')).toMatchObject([{ path: '/f', state: 'open' }]);
  });

  test('a power cut at any moment leaves the old file or the new, and the upload ends', async () => {
    const content = SMALL.subarray(0, 1200);
    for (let cutAt = 0; cutAt < 360_000; cutAt += 7000) {
      const { sat, run, uploading, files, put } = await start();
      put('/f', 'old');
      const task = new GroundTask(sat.world.timeline, uploading('/f', content));
      sat.run(cutAt);
      task.cancel();
      sat.inject('obc.power-cut until=10ms');
      sat.run('100ms');
      expect([new TextEncoder().encode('old'), content]).toContainEqual(files().read('/f'));
      expect([run(uploading('/f', content)).ok, files().read('/f')]).toEqual([true, content]);
    }
  });
});

describe('downloads', () => {
  test('TC[140,7] and TC[140,9] refuse a missing file, and pages that fit no packet', async () => {
    const { sat, run, downloading, put } = await start();
    put('/f', SMALL);
    expect(run(downloading('/none')).reason).toMatch(/nothing has/);
    const request = { path: '/f', tag: 0, pageBytes: 512, firstPage: 0, bitmap: '00' };
    for (const wrong of [{ pageBytes: 0 }, { pageBytes: 2000 }, { bitmap: '00'.repeat(9) }])
      expect(refusals(sat, 'requestFilePages', { ...request, ...wrong })).toEqual(['bad-data']);
  });

  test('a file that changes on the way is not delivered as a mixture', async () => {
    const { sat, run, downloading, put } = await start();
    put('/f', MEGABYTE.subarray(0, 50_000));
    const task = new GroundTask(sat.world.timeline, downloading('/f'));
    sat.run('2s');
    const newer = MEGABYTE.slice(1, 50_001);
    put('/f', newer);
    sat.run('1min');
    expect(task.ending.result.reason).toMatch(/checksum/);
    expect(equalBytes(run(downloading('/f')).content, newer)).toBe(true);
  });
});

test('mutated commands of transfers, files and large packets cause no error', async () => {
  const made = await fileRig({
    services: [fileTransferService, fileService, largePacketService],
    boot: (_, { files }) => [serveFileTransfer(files), serveFiles(files), serveLargePackets()],
  });
  const names = ['a', 'b', 'c'];
  const hints = {
    repository: ['/', '/a'],
    name: names,
    newName: names,
    path: ['/a', '/b', '/.upload'],
  };
  const { problems, completed } = sendMutated(made, { rounds: 60, hints });
  expect(problems).toEqual([]);
  expect(completed.size).toBeGreaterThan(20);
});
