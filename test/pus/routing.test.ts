import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { Ground } from '../../src/ground/ground.js';
import { network } from '../support/network.js';
import { ask, commandPacket, refusals, sendBytes, typesOf } from '../support/rig.js';

const ping = (apid, data = '') => commandPacket({ apid, service: 17, subtype: 1 }, data);
const failuresIn = (packets) =>
  packets.flatMap(({ node, name, meaning: { verification } }) =>
    verification?.failure ? `${node} ${name} ${verification.failure.code}` : [],
  );

/** umbilical – obc – comms – radio, and obc – eps – payload. All telemetry passes obc. */
const SATELLITE = {
  obc: {
    apid: 1,
    via: { 2: 'comms', 3: 'eps', 4: 'eps', 9: 'eps' },
    ground: ['umbilical', 'comms'],
  },
  comms: { apid: 2, via: { 1: 'obc', 3: 'obc', 4: 'obc' }, ground: ['radio'], hub: 1 },
  eps: { apid: 3, via: { 1: 'obc', 2: 'obc', 4: 'payload' }, hub: 1 },
  payload: { apid: 4, via: { 1: 'eps', 2: 'eps', 3: 'eps' }, hub: 1 },
};

async function start(options) {
  const bench = await network(SATELLITE, options);
  const { sat, createProtocol } = bench;
  const radio = new Ground(createProtocol(), sat.spacecraft.links.radio, () => sat.now);
  return { ...bench, radio };
}

test('every node answers by either way, and each way hears each packet once', async () => {
  const { sat, heard, radio } = await start();
  const overRadio = [];
  radio.packets.subscribe((packet) => overRadio.push(packet));
  for (const node of Object.keys(SATELLITE)) {
    expect(sat.ground.send(`${node}.ping`).replies).toMatchObject([{ node, name: 'pong' }]);
    const record = radio.submit(`${node}.ping`, {});
    sat.run('1s');
    expect(record.completed).toBe(true);
  }
  expect(heard).toHaveLength(4 * 2 * 4);
  expect(overRadio.map(({ bytes }) => bytes)).toEqual(heard.map(({ bytes }) => bytes));
});

test('the telemetry of other nodes passes the downlink of the hub, and its filter', async () => {
  const { sat, heard, on, radio } = await start();
  const stored = [];
  on.obc.downlink.generated.subscribe((packet) => stored.push(packet[1]));
  on.obc.downlink.isForwarded = () => false;
  on.payload.node.log('info', 'far');
  sat.run('1s');
  on.comms.node.log('info', 'beside the radio');
  sat.run('1s');
  expect(stored).toEqual([4, 2]);
  expect([heard.length, radio.counts.received]).toEqual([0, 0]);
});

test('TM[1,10] comes from the node that has no route', async () => {
  const { sat } = await start();
  expect(failuresIn(sendBytes(sat, ping(8)))).toEqual(['obc routingFailed apid']);
  const [report] = sendBytes(sat, ping(9));
  expect(failuresIn([report])).toEqual(['eps routingFailed apid']);
  expect(report.values.requestId).toBe(0x1809fe80);
});

test('TM[1,10] tells of each command that a slow link has no room for', async () => {
  const { sat, heard } = await start({ baud: { 'eps-obc': 9600 } });
  for (let count = 0; count < 12; count++) sendBytes(sat, ping(3, new Uint8Array(1000).fill(1)));
  sat.run('20s');
  const failures = failuresIn(heard);
  expect(failures).toHaveLength(12);
  expect(new Set(failures)).toEqual(new Set(['obc routingFailed full', 'eps notAccepted length']));
});

test('a damaged command is refused by the first node, whatever APID it shows', async () => {
  const { sat } = await start();
  const packet = ping(3).slice();
  packet[12] ^= 1;
  expect(failuresIn(sendBytes(sat, packet))).toEqual(['obc notAccepted checksum']);
});

test('a stored command goes to its node each time, or earns TM[1,10]', async () => {
  const { sat, heard, on } = await start();
  for (const apid of [4, 4, 8]) on.obc.dispatcher.release(ping(apid));
  sat.run('1s');
  expect(heard.filter(({ name }) => name === 'pong').map(({ apid }) => apid)).toEqual([4, 4]);
  expect(failuresIn(heard)).toEqual(['obc routingFailed apid']);
});

test('TC[17,3] gives TM[17,4] only while the other node really answers', async () => {
  const { sat, heard, on } = await start();
  on.payload.downlink.isForwarded = () => false;
  expect(ask(sat, 'comms.testConnection', { apid: 4 })).toEqual([{ apid: 4 }]);
  expect(typesOf(heard)).toEqual(['1,1', '1,3', '17,4', '1,7']);
  expect(refusals(sat, 'obc.testConnection', { apid: 8 })).toEqual(['unknown-id']);
  expect(refusals(sat, 'obc.testConnection', { apid: 9 })).toEqual(['device-failed']);
  for (const fault of ['eps-payload.cut', 'payload.dead']) {
    sat.inject(fault);
    expect(refusals(sat, 'comms.testConnection', { apid: 4 })).toEqual(['timeout']);
    sat.mend(fault);
    sat.run('1s');
    ask(sat, 'comms.testConnection', { apid: 4 });
  }
});

test('reports between nodes leave no gap in what the ground counts', async () => {
  const { sat, on } = await start();
  sat.ground.send('eps.ping');
  let outcome = 'not ended';
  on.obc.node.spawn(
    { name: 'asking' },
    (function* () {
      outcome = yield* on.obc.network.command(3, { service: 17, subtype: 1 });
    })(),
  );
  sat.run('1s');
  sat.ground.send('eps.ping');
  expect([outcome, sat.ground.counts.missed]).toEqual([undefined, 0]);
});

test('when the hub dies, a node can take the radio for itself', async () => {
  const { sat, radio, reroute } = await start();
  sat.inject('obc.dead');
  const unheard = radio.submit('comms.ping');
  sat.run('1s');
  reroute('comms', { ...SATELLITE.comms, hub: 2 });
  const answered = radio.submit('comms.ping');
  sat.run('1s');
  expect([unheard.completed, answered.completed]).toEqual([false, true]);
});

const RING = {
  a: { apid: 1, via: { 2: 'b', 3: 'c', 9: 'b' }, ground: ['umbilical'] },
  b: { apid: 2, via: { 1: 'a', 3: 'c', 9: 'c' }, hub: 1 },
  c: { apid: 3, via: { 1: 'a', 2: 'b', 9: 'a' }, hub: 1 },
};

test('a command that goes round a ring ends in one TM[1,10]', async () => {
  const { sat } = await network(RING);
  expect(failuresIn(sendBytes(sat, ping(9)))).toEqual(['a routingFailed duplicate']);
});

test('whatever the tables say, the lines fall silent', async () => {
  const { sat, on, reroute } = await network(RING);
  const random = new Random(1);
  for (let trial = 0; trial < 150; trial++) {
    for (const [name, { apid, via }] of Object.entries(RING)) {
      const others = Object.keys(RING).filter((other) => other !== name);
      reroute(name, {
        via: Object.fromEntries(Object.keys(via).map((each) => [each, random.pick(others)])),
        ground: others.filter(() => random.chance(0.6)),
        hub: random.pick([apid, 1, 2, 3]),
      });
    }
    for (const { node, dispatcher } of Object.values(on)) {
      node.log('info', 'telemetry');
      dispatcher.release(ping(random.pick([1, 2, 3, 9])));
    }
    sat.ground.submit('a.testConnection', { apid: random.pick([2, 3, 9]) });
    sat.run('3s');
    const settled = sat.traceHash;
    sat.run('1s');
    expect(sat.traceHash).toBe(settled);
  }
  expect(sat.resets).toEqual([]);
});
