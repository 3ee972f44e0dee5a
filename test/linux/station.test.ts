import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { toHex } from '../../src/core/bytes.js';
import { minutes, ms } from '../../src/core/time.js';
import { parseUtc } from '../../src/core/utc.js';
import { linesOf } from '../../src/host/links/lines.js';
import { openLink } from '../../src/host/links/open.js';
import { parseLinkUrl } from '../../src/host/links/url.js';
import { Pacer } from '../../src/host/pacer.js';
import { delfiN3xt, estcube1, fdirBench, reference } from '../../src/missions/index.js';
import { RadioKey } from '../../src/protocol/radio/envelope.js';
import { Lanes } from '../../src/protocol/radio/lanes.js';
import { withoutNodes } from '../../src/spacecraft/outside.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import {
  follow,
  limitFileSize,
  MAIN,
  startFlatsat,
  temporaryFolder,
  until,
} from '../support/cli.js';
import { serveSimulation } from '../support/server.js';
import { advance, stationOf } from '../support/station.js';

async function plug(line, url, options = {}) {
  const news = [];
  const report = (text) => news.push(text);
  const link = await openLink(line, parseLinkUrl(url), { report, ...options });
  onTestFinished(() => link.close());
  return { ...link, news };
}

function live(...simulations) {
  for (const { timeline } of simulations) {
    const pacer = new Pacer(timeline, 1);
    const running = pacer.runUntil(Infinity);
    onTestFinished(() => (pacer.stop(), running));
  }
}

/** Joins two lines with no delay, and runs both simulations in steps. */
function join([one, oneLine], [other, otherLine]) {
  oneLine.received.subscribe((bytes) => otherLine.write(bytes));
  otherLine.received.subscribe((bytes) => oneLine.write(bytes));
  return (seconds) => {
    for (let step = 0; step < seconds * 20; step++)
      for (const each of [one, other]) advance(each, ms(50));
  };
}

const pinged = async ({ ground }) => {
  const record = ground.submit('ping');
  await until(() => record.status !== 'pending');
  return record.status;
};

test('a station that dials out waits for its server, and finds it again after it has gone', async () => {
  const [satellite, station] = [new Simulation(fdirBench), stationOf(fdirBench, 'umbilical')];
  live(satellite, station);
  const { umbilical } = satellite.spacecraft.links;
  const first = await plug(umbilical, 'tcp://127.0.0.1:0');
  first.close();
  const dialler = await plug(station.outside, `${first.url}?connect`);
  for (let round = 1; round <= 2; round++) {
    await until(() => dialler.news.length === 2 * round - 1);
    const server = await plug(umbilical, first.url);
    await until(() => dialler.news.length === 2 * round);
    expect(await pinged(station)).toBe('completed');
    server.close();
  }
  expect(dialler.news.slice(0, 3).map((text) => text.replace(/^\S+ /, ''))).toEqual([
    'nothing listens there; it is tried again',
    'is connected',
    'is lost; it is tried again',
  ]);
});

test('a station speaks bare packets over UDP', async () => {
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const station = stationOf(fdirBench, 'umbilical');
  await plug(station.outside, `udp://0?to=${socket.address().port}`);
  const { command } = station.ground.submit('ping');
  const [datagram, { port }] = await once(socket, 'message');
  expect([...datagram]).toEqual([...command.packet]);

  const satellite = new Simulation(fdirBench);
  satellite.ground.packets.subscribe(({ bytes }) => socket.send(bytes, port, '127.0.0.1'));
  satellite.run('3s');
  await until(() => station.ground.value('t1') > 20);
});

test.each([
  ['its key', 'c0', 'completed'],
  ['another key', 'c1', 'timeout'],
])(
  'a station on a KISS modem is silent until it hears the satellite, and commands with %s',
  (_, digits, status) => {
    const keyed = (pair) => ({ key: RadioKey.parse(pair.repeat(32)), form: 'signed' });
    const start = parseUtc('2027-01-01T07:55:00Z');
    const satellite = new Simulation(reference, {
      start,
      isCommissioned: true,
      radioSecurity: keyed('c0'),
    });
    const station = stationOf(reference, 'radio', { start, radioSecurity: keyed(digits) });
    const { outside } = station;
    let framesSent = 0;
    outside.received.subscribe(() => framesSent++);
    for (const each of [satellite, station]) advance(each, minutes(8));
    expect(framesSent).toBe(0);

    const run = join([satellite, satellite.station], [station, outside]);
    run(40);
    const record = station.ground.submit('ping');
    run(20);
    expect(station.ground.counts.received).toBeGreaterThan(0);
    expect(framesSent).toBeGreaterThan(2);
    expect(record.status).toBe(status);
  },
);

test.each([reference, estcube1, delfiN3xt])(
  'a station commands $name in a simulator whose clock is years ahead',
  (mission) => {
    const satellite = new Simulation(mission, { isCommissioned: true, isRadioOnly: true });
    const station = stationOf(mission, 'radio', { start: parseUtc('2020-01-01T00:00:00Z') });
    expect(satellite.runUntil(() => satellite.station.modem.isTracking(), '1d')).toBe(true);
    const run = join([satellite, satellite.station], [station, station.outside]);
    const statuses = [satellite, station, satellite].map(({ ground }) => {
      run(15);
      const record = ground.submit('ping');
      run(15);
      return record.status;
    });
    expect(statuses).toEqual(['completed', 'completed', 'completed']);
  },
);

/** A satellite in a pass, behind a KISS port, with the polls that go up and the stored packets that come down. */
async function passOnKiss() {
  const start = parseUtc('2027-01-01T07:55:00Z');
  const satellite = new Simulation(reference, { start, isCommissioned: true });
  // Ahead of this computer's clock, whatever that says.
  satellite.world.steadyLead = ms(Date.now());
  satellite.run('10min');
  // From here on, only the station outside could give receipts.
  satellite.station.command = () => true;
  const sent = [];
  const { security, callsigns } = satellite.station.options;
  const lanes = new Lanes(callsigns);
  const { modem } = satellite.station;
  const send = modem.send.bind(modem);
  modem.send = (frame) => (
    sent.push(security.key.open(lanes.read(frame).info).content),
    send(frame)
  );
  const stored = [];
  modem.heard.subscribe(({ frame }) => {
    const heard = lanes.read(frame);
    if (heard?.lane === 'stored') stored.push(toHex(heard.info));
  });
  live(satellite);
  const { url } = await plug(satellite.station, 'kiss://127.0.0.1:0');
  return { url, stored, polls: () => sent.filter(([kind]) => kind === 0xe0) };
}

test('send --link kiss:// commands a simulator that is ahead, and leaves its stored packets on board', async () => {
  const { url, stored, polls } = await passOnKiss();
  const direct = (words) => startFlatsat([...words, '--mission', 'reference', '--link', url]);
  expect(await direct(['send', 'ping']).exited).toBe(0);

  const terminal = direct(['terminal']);
  const before = polls().length;
  await until(() => polls().length >= before + 2);
  terminal.child.stdin.end();
  expect(stored.length).toBeGreaterThan(0);
  // A poll with no receipts has two bytes.
  expect(new Set(polls().map(({ length }) => length))).toEqual(new Set([2]));
});

test.runIf(process.platform === 'linux')(
  'a station gives no receipts while its disk is full, and gives them once there is room',
  async () => {
    const { url, stored, polls } = await passOnKiss();
    const args = ['ground', 'reference', '--link', url, '--archive', temporaryFolder()];
    const station = follow(
      spawn('prlimit', ['--fsize=0:unlimited', process.execPath, MAIN, ...args, '--no-console']),
    );
    await station.waitFor(/held in memory until there is room/);
    await until(() => polls().length > 0);
    const [heard, before] = [stored.length, polls().length];
    await until(() => stored.length > heard && polls().length >= before + 2);
    expect(new Set(polls().map(({ length }) => length))).toEqual(new Set([2]));
    limitFileSize(station, 'unlimited');
    await until(() => polls().some(({ length }) => length > 2));
  },
);

test('a packet that came while nothing was kept is passed on again before it gets its receipt', () => {
  const start = parseUtc('2027-01-01T07:55:00Z');
  const satellite = new Simulation(reference, { start, isCommissioned: true });
  let isKeeping = false;
  const station = stationOf(reference, 'radio', { start, keepsPackets: () => isKeeping });
  for (const each of [satellite, station]) advance(each, minutes(10));
  satellite.station.command = () => true;
  const passedOn = [];
  station.ground.replayed.subscribe(({ bytes }) => passedOn.push(toHex(bytes)));
  const run = join([satellite, satellite.station], [station, station.outside]);
  run(20);
  const unkept = passedOn.splice(0);
  expect(unkept.length).toBeGreaterThan(0);
  expect(new Set(unkept).size).toBe(unkept.length);
  isKeeping = true;
  run(20);
  expect(passedOn).toEqual(expect.arrayContaining(unkept));
});

test('a station has no parts, and its clock cannot be changed', async () => {
  const { client } = await serveSimulation(stationOf(reference, 'umbilical'));
  expect(await client.get('/mission')).toMatchObject({
    ...{ isSimulated: false, isInOrbit: false },
    ...{ parts: [], promises: [] },
  });
  await expect(client.post('/clock', { paused: true })).rejects.toThrow('its own pace');
  expect(() => stationOf(fdirBench, 'radio')).toThrow('fdir-bench has no radio');
});

test('a node that is left out never boots, and its stand-in is heard only while it has power', () => {
  const rest = new Simulation(withoutNodes(fdirBench, ['OBC']));
  const outside = new Simulation(fdirBench);
  const run = join(
    [rest, linesOf(rest).get('umbilical')],
    [outside, linesOf(outside).get('umbilical')],
  );
  const record = rest.ground.submit('ping');
  run(2);
  expect(record.status).toBe('completed');

  rest.inject('obc.power-cut until=3s');
  run(0.5);
  const { received } = rest.ground.counts;
  run(2);
  expect(rest.ground.counts.received).toBe(received);
  run(3);
  expect(rest.ground.counts.received).toBeGreaterThan(received);
  expect([rest.truth('obc.boots'), rest.violations]).toEqual([0, []]);
});

test('only a node on a serial line can be left out', () => {
  expect(() => new Simulation(withoutNodes(reference, ['eps']))).toThrow('on no serial line');
  expect(() => new Simulation(withoutNodes(fdirBench, ['obd']))).toThrow('did you mean "obc"');
});

test.each([
  ['serial://', 'it names no device'],
  ['serial:///dev/x?bauds=9600', 'did you mean "baud"'],
  ['tcp://5000?listen&connect', 'either ?listen or ?connect'],
  ['udp://5000?to=0', 'nothing can be sent to port 0'],
  ['/dev/ttyUSB0', 'is not a link; write serial://'],
])('the link %s is refused', (url, problem) => {
  expect(() => parseLinkUrl(url)).toThrow(problem);
});
