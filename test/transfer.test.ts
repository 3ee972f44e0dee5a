import { describe, expect, it } from 'vitest';
import { toHex } from '../src/core/bytes.js';
import { Random } from '../src/core/random.js';
import { minutes, ms, seconds } from '../src/core/time.js';
import { serve } from '../src/flight/pus/serve.js';
import { PageReceiver } from '../src/flight/transfer/page-receiver.js';
import { commandChannel } from '../src/ground/transfer/command-channel.js';
import { Exchange } from '../src/ground/transfer/exchange.js';
import { Download, fetchPages } from '../src/ground/transfer/fetch-pages.js';
import { sendPages } from '../src/ground/transfer/send-pages.js';
import * as pages from '../src/protocol/page-map.js';
import { command, defineService, report } from '../src/protocol/pus/service.js';
import { GroundTask } from '../src/ground/ground-task.js';
import { ask, refusals, rig } from './support/rig.js';
import { runToEnd } from './support/run-to-end.js';

const CONTENT = new Random(1).bytes(20_000);
const NAMES = { begin: 'begin', page: 'put', finish: 'finish', askMap: 'askMap', map: 'map' };
const service = defineService({
  type: 200,
  name: 'pages',
  messages: () => ({
    begin: command(1, '', pages.manifestFields),
    put: command(2, '', pages.pageFields),
    finish: command(3, '', {}),
    askMap: command(4, '', {}),
    map: report(5, '', pages.mapReportFields),
    get: command(6, '', pages.windowFields),
    got: report(7, '', pages.pageFields),
  }),
});

/** A destination in the test's own memory, which outlasts the node's resets. */
function destinationOver(kept) {
  const slowly = (work) =>
    function* (...args) {
      yield kept.delay;
      return work(...args);
    };
  const replace = (manifest) => void Object.assign(kept, { manifest, pages: new Map() });
  return {
    recall: slowly(
      () => kept.manifest && { ...kept, pages: kept.pages.keys(), isComplete: !!kept.content },
    ),
    open: slowly((manifest) => (manifest.sizeBytes > 30_000 ? 'full' : replace(manifest))),
    write: slowly((_, page, data) => void kept.pages.set(page, data.slice())),
    read: slowly(() =>
      Uint8Array.from([...kept.pages].sort(([a], [b]) => a - b).flatMap(([, data]) => [...data])),
    ),
    commit: slowly((_, content) => void (kept.content = content)),
    discard: slowly(() => replace(undefined)),
  };
}

async function setUp(delay = ms(1)) {
  const kept = { delay };
  const { sat } = await rig({
    services: [service],
    boot() {
      const receiver = new PageReceiver(destinationOver(kept));
      const provider = serve(service, (messages) => ({
        begin: (manifest) => receiver.begin(manifest),
        put: ({ page, data }) => receiver.put(page, data),
        finish: () => receiver.finish(),
        *askMap(_, request) {
          const map = yield* receiver.report(8);
          return map === 'busy' ? map : request.reply(messages.map, map);
        },
        get(window, request) {
          for (const page of pages.missingPages(window, 157))
            request.reply(messages.got, { page, data: pages.pageOf(CONTENT, 128, page) });
        },
      }));
      return [provider];
    },
  });
  const exchange = new Exchange(sat.ground, seconds(2));
  const seen = [];
  const onProgress = (progress) => seen.push(progress);
  const options = { now: () => sat.now, bytesPerSecond: 8000, patience: minutes(5), onProgress };
  const sending = (content = CONTENT) =>
    sendPages(commandChannel(exchange, NAMES, 128), content, options);
  const channel = {
    answerTime: seconds(1),
    request: ({ firstPage, bitmap }) => exchange.send('get', { firstPage, bitmap: toHex(bitmap) }),
    onPage: (receive) =>
      sat.ground.packets.subscribe(
        ({ name, values }) => name === 'got' && receive(values.page, values.data),
      ),
  };
  const run = (sequence) => runToEnd(sat.world.timeline, sequence);
  const fetch = (download) => run(fetchPages(channel, download, options));
  return { sat, kept, seen, sending, run, fetch };
}

describe('sending pages', () => {
  it.each([0, 1, 128, 1024, 20_000])('sends each page of %i bytes once', async (size) => {
    const { sat, kept, seen, sending, run } = await setUp();
    expect(run(sending(CONTENT.subarray(0, size)))).toEqual({ ok: true });
    expect(kept.content).toEqual(CONTENT.subarray(0, size));
    expect(seen.at(-1).pagesTried).toBe(Math.ceil(size / 128));
    expect(sat.now).toBeGreaterThan(seconds(size / 8000));
  });

  it('gets through loss, noise, resets and a gap between passes', async () => {
    const { sat, kept, seen, sending, run } = await setUp();
    sat.inject('umbilical.loss rate=0.3');
    sat.inject('umbilical.noise rate=0.001');
    sat.inject('umbilical.cut until=3min', '6s');
    for (const at of ['3s', '5s', '190s']) sat.inject('obc.reset', at);
    expect(run(sending())).toEqual({ ok: true });
    expect(sat.resets).toHaveLength(3);
    expect(kept.content).toEqual(CONTENT);
    expect(seen.at(-1).pagesTried).toBeLessThan(2.2 * 157);
  });

  it('resumes from the satellite’s map, and does not swamp a slow receiver', async () => {
    const { sat, kept, seen, sending, run } = await setUp(ms(100));
    const first = new GroundTask(sat.world.timeline, sending());
    sat.run('10s');
    first.cancel();
    sat.run('5s');
    const had = kept.pages.size;
    expect(had).toBeGreaterThan(50);
    expect(run(sending()).ok).toBe(true);
    expect(seen.at(-1).pagesTried).toBe(157 - had);
  });

  it('says why it gave up', async () => {
    const { sat, sending, run } = await setUp();
    expect(run(sending(new Uint8Array(30_001))).reason).toMatch(/no room/);
    sat.inject('umbilical.cut');
    expect(run(sending()).reason).toBe('no page got through for 5 min');
  });
});

describe('a page receiver', () => {
  const manifest = pages.manifestOf(Uint8Array.of(1, 2, 3, 4, 5), 2);

  it('ignores an empty page, places a late one, and refuses one that does not fit', async () => {
    const { sat, kept } = await setUp();
    expect(refusals(sat, 'put', { page: 0, data: '0102' })).toEqual(['wrong-state']);
    expect(refusals(sat, 'begin', { ...manifest, pageBytes: 0 })).toEqual(['bad-data']);
    ask(sat, 'begin', manifest);
    ask(sat, 'put', { page: 1, data: '' });
    ask(sat, 'put', { page: 2, data: '05' });
    for (const [page, data] of [
      [3, '06'],
      [2, '0506'],
      [0, '01'],
    ])
      expect(refusals(sat, 'put', { page, data })).toEqual(['bad-data']);
    expect(ask(sat, 'askMap')).toMatchObject([{ pagesReceived: 1, bitmap: '20' }]);
    expect(refusals(sat, 'finish')).toEqual(['wrong-state']);
    ask(sat, 'put', { page: 1, data: '0304' });
    ask(sat, 'put', { page: 0, data: '0102' });
    ask(sat, 'finish');
    expect([...kept.content]).toEqual([1, 2, 3, 4, 5]);
  });

  it('drops a whole whose checksum is wrong', async () => {
    const { sat, kept } = await setUp();
    ask(sat, 'begin', manifest);
    ['0102', '0304', 'ff'].forEach((data, page) => ask(sat, 'put', { page, data }));
    expect(refusals(sat, 'finish')).toEqual(['bad-data']);
    expect(kept.content).toBeUndefined();
    expect(ask(sat, 'askMap')).toMatchObject([{ state: 'none' }]);
  });
});

describe('fetching pages', () => {
  it('gets through loss, and resumes after it gave up', async () => {
    const { sat, fetch } = await setUp();
    const download = new Download(pages.manifestOf(CONTENT, 128));
    sat.inject('umbilical.loss rate=0.3');
    sat.inject('umbilical.cut until=6min', '4s');
    expect(fetch(download).ok).toBe(false);
    expect(download.map.received).toBeGreaterThan(0);
    expect(fetch(download)).toEqual({ ok: true, content: CONTENT });
  });

  it('refuses what does not match its checksum', async () => {
    const { fetch } = await setUp();
    const download = new Download({ ...pages.manifestOf(CONTENT, 128), checksum: 1 });
    expect(fetch(download).reason).toMatch(/checksum/);
  });
});
