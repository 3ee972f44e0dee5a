import { describe, expect, it, vi } from 'vitest';
import { fromHex, toHex } from '../../src/core/bytes.js';
import { ms } from '../../src/core/time.js';
import { Journal, journalBytesFor } from '../../src/flight/storage/journal.js';
import { Ring } from '../../src/upsat-bus/data/flight/ring.js';
import { blockCard } from '../../src/sim/memories/models.js';
import { ask, eventsOf, refusals, valuesOf } from '../support/rig.js';
import { bareMemory, complete } from '../support/storage.js';
import { catalogue, dateIn, download, flying, scriptFor } from '../support/upsat-data.js';

const entry = (number) => toHex(new Uint8Array(196).fill(number));
const fill = (sat, numbers) =>
  numbers.forEach((number) => ask(sat, 'uploadFile', { store: 'science', content: entry(number) }));
const SCRIPT = scriptFor([0], ['dump'], 'start 2100-01-01');

describe('UP-18: service 15', () => {
  it('logs WOD, extended WOD and events, and serves them in batches and pages', async () => {
    const sat = await flying();
    sat.run('210min');
    const { wod, extendedWod, events } = catalogue(sat);
    expect([wod.files, extendedWod.files, wod.newest.number]).toEqual([210, 210, 210]);
    expect(download(sat, 'extendedWod', 1, 9).map(({ length }) => length / 2)).toEqual(
      Array(9).fill(196),
    );
    // Nine would be 21 bytes more than an extended packet holds.
    const times = download(sat, 'wod', 5, 9).map((hex) => Buffer.from(hex, 'hex').readUInt32LE());
    expect(times.map((time) => time - times[0])).toEqual([0, 60, 120, 180, 240, 300, 360, 420]);
    expect(download(sat, 'events', events.files - 1, 3)).toHaveLength(2);
    expect(refusals(sat, 'downloadFiles', { store: 'events', count: 4 })).toEqual(['data']);
    const [first] = ask(sat, 'listFiles', { store: 'wod' });
    const [second] = ask(sat, 'listFiles', { store: 'wod', file: first.next });
    expect([first.files.length, second.files[0].file, second.next]).toEqual([204, 205, 0]);
    expect(first.files[0]).toEqual({ file: 1, sizeBytes: 228, writtenAt: wod.oldest.writtenAt });
  });

  it('deletes in every mode, and formats', async () => {
    const sat = await flying();
    const { blocks } = sat.world.memories.get('card');
    const isOnCard = (number) =>
      [...blocks.values()].some(
        ({ bytes }) => bytes && Buffer.from(bytes).includes(entry(number), 'hex'),
      );
    const remove = (args) => refusals(sat, 'deleteFiles', { store: 'science', ...args });
    fill(sat, [1, 2, 3, 4, 5, 6, 7, 8]);
    for (let mode = 0; mode <= 5; mode++) remove({ mode, count: 1 });
    expect(remove({ count: 3 })).toEqual(['data']);
    expect(remove({ mode: 'remount' })).toEqual([]);
    expect(download(sat, 'science', 1, 9)).toEqual([entry(7), entry(8)]);
    remove({ mode: 'all' });
    expect([catalogue(sat).science.files, isOnCard(8)]).toEqual([0, true]);
    remove({ mode: 'erase' });
    expect(isOnCard(8)).toBe(false);
    expect(remove({ store: 15 })).toEqual(['store-id']);
    expect(remove({ store: 'script3' })).toEqual(['no-file']);

    fill(sat, [9]);
    ask(sat, 'uploadFile', { store: 'script7', content: SCRIPT });
    ask(sat, 'scheduleCommand', { at: dateIn(sat, 500), command: 'ping' });
    ask(sat, 'formatCard');
    sat.inject('obc.reset');
    sat.run('6s');
    expect([isOnCard(9), download(sat, 'script7'), download(sat, 'schedule')]).toEqual([
      false,
      [],
      [],
    ]);
  });

  it('zeroes the backup RAM, so that WOD starts afresh after a reset', async () => {
    const sat = await flying();
    sat.run('3min');
    ask(sat, 'deleteFiles', { store: 'backupRam', mode: 'erase' });
    sat.inject('obc.reset');
    sat.run('50s');
    expect(download(sat, 'wod', catalogue(sat).wod.files)[0]).toMatch(/^.{22}0+$/);
  });

  it('keeps what is logged while the card is off, and writes it when it is on again', async () => {
    const sat = await flying();
    ask(sat, 'disableCard');
    sat.run('3min');
    expect(sat.world.parts.get('card-switch').health).toBe('off');
    for (const name of ['reportCatalogue', 'formatCard', 'takePicture', 'clearSchedule'])
      expect(refusals(sat, name)).toEqual(['card-off']);
    ask(sat, 'enableCard');
    sat.run('1s');
    expect(catalogue(sat).wod.files).toBe(3);
  });

  it('tells of a dead card once, and flies on', async () => {
    const sat = await flying();
    sat.inject('card.dead');
    sat.run('40min');
    expect(refusals(sat, 'uploadFile', { store: 1, content: SCRIPT })).toEqual(['not-ready']);
    expect([eventsOf(sat, 'cardError').length, sat.resets]).toEqual([1, []]);
    sat.mend('card');
    sat.run('1min');
    expect(catalogue(sat).wod.files).toBeGreaterThanOrEqual(32);
  });

  it('ends a latch-up of the card, and loses no entry and no stored command by it', async () => {
    const sat = await flying();
    ask(sat, 'scheduleCommand', { at: dateIn(sat, 100), command: 'obc.reportUtc' });
    const heard = [];
    sat.ground.packets.subscribe((packet) => heard.push(packet));
    sat.inject('card-switch.latch-up');
    sat.run('3min');
    expect([catalogue(sat).wod.files, eventsOf(sat, 'cardError').length]).toEqual([3, 1]);
    expect(valuesOf(heard, 'utc')).toHaveLength(1);
  });

  it('has a script whole or not at all, wherever a reset cuts its upload', async () => {
    const sat = await flying();
    const found = new Set();
    for (let cutAt = 40; cutAt < 70; cutAt++) {
      const record = sat.ground.submit('uploadFile', { store: 1, content: SCRIPT });
      sat.inject('obc.reset', sat.now + ms(cutAt));
      sat.run('6s');
      const [stored] = download(sat, 1);
      expect(record.completed ? [SCRIPT] : [SCRIPT, undefined]).toContain(stored);
      found.add(stored);
      if (stored) ask(sat, 'deleteFiles', { store: 1 });
    }
    expect(found.size).toBe(2);
  });
});

describe('UP-19: a log', () => {
  it('is a ring of 5000, addressed from its oldest, and a read costs the same at any length', () => {
    const model = blockCard();
    const memory = bareMemory(blockCard({ sizeBytes: journalBytesFor(model, 5500, 16) }));
    const ring = new Ring(new Journal(memory, { whenFull: 'overwrite' }));
    const add = (from, to) => {
      for (let n = from; n <= to; n++) complete(ring.journal.append(Uint8Array.of(n >> 8, n), n));
    };
    const bytesRead = (file) => {
      const read = vi.spyOn(memory, 'read');
      ring.read(file);
      const total = read.mock.calls.reduce((sum, [, length]) => sum + length, 0);
      read.mockRestore();
      return total;
    };
    add(1, 10);
    const whileShort = bytesRead(5);
    add(11, 6000);
    expect([ring.count, ring.read(1).time, ring.read(5000).time]).toEqual([5000, 1001, 6000]);
    expect([ring.read(0), ring.read(5001), ring.numberOf(5000)]).toEqual([
      undefined,
      undefined,
      1000,
    ]);
    expect([bytesRead(1), bytesRead(2500), bytesRead(5000)]).toEqual(Array(3).fill(whileShort));
    complete(ring.dropOldest(10));
    expect(new Ring(new Journal(memory)).read(1).time).toBe(1011);
  });

  it('loses only the science data from before a date', async () => {
    const sat = await flying();
    fill(sat, [1, 2]);
    const time = dateIn(sat, 5);
    sat.run('10s');
    fill(sat, [3]);
    ask(sat, 'deleteScienceBefore', { time });
    expect(download(sat, 'science', 1, 9)).toEqual([entry(3)]);
  });
});

describe('UP-22: the camera', () => {
  it('takes a picture into the photo store, and is off again', async () => {
    const sat = await flying();
    ask(sat, 'takePicture');
    const picture = fromHex(download(sat, 'photos')[0]);
    expect(new TextDecoder().decode(picture.subarray(0, 13))).toBe('P5 52 39 255\n');
    expect([picture.length, sat.truth('camera.pictures')]).toEqual([13 + 52 * 39, 1]);
    expect(sat.world.parts.get('camera').health).toBe('off');
  });

  it('goes off after 10 minutes, or when it fails, which ends a hang', async () => {
    const sat = await flying();
    const health = () => sat.world.parts.get('camera').health;
    ask(sat, 'obc.powerOn', { device: 'camera' });
    sat.run('599s');
    expect(health()).toBe('ok');
    sat.run('2s');
    expect(health()).toBe('off');
    ask(sat, 'obc.powerOn', { device: 'camera' });
    sat.inject('camera.hang');
    expect(refusals(sat, 'takePicture')).toEqual(['error']);
    expect(refusals(sat, 'takePicture')).toEqual([]);
  });
});
