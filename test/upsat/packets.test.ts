import { expect, test } from 'vitest';
import { concatBytes, fromHex, toHex } from '../../src/core/bytes.js';
import { Random } from '../../src/core/random.js';
import { findFlaw, parsePacket } from '../../src/upsat-bus/dialect/packet.js';
import { floodWithPings } from '../../src/missions/upsat/ping-flood.js';
import { hdlc } from '../../src/protocol/framing/escaped.js';
import { ask, eventsOf } from '../support/rig.js';
import { flying } from '../support/upsat-data.js';
import { exchange, ofType, packetOf, report, tap, write } from '../support/upsat.js';

const NODES = { obc: 1, eps: 2, adcs: 3, comms: 4 };
const statusOf = (sat, packet) => ofType(exchange(sat, packet), 1, 2)[0]?.data[4];

test('UP-01 each node has its own 9600-baud UART to the OBC, which routes by application id', async () => {
  const sat = await flying();
  const lines = ['eps', 'adcs', 'comms'].map((node) => tap(sat, `${node}-uart`));
  sat.run('2s');
  const startedAt = sat.now;
  const [pong] = exchange(sat, packetOf({ appId: 3 }));
  // 14 bytes of 10 bits, over four hops.
  expect(pong.at - startedAt).toBeCloseTo((4 * 140e6) / 9600, -2);
  for (const appId of [1, 2, 4])
    expect(exchange(sat, packetOf({ appId }))).toMatchObject([{ appId }]);
  const seen = lines.map((line) =>
    line.filter(({ peerId }) => peerId === 7).map(({ appId }) => appId),
  );
  expect(seen).toEqual([[2], [3], [4]]);

  const toUmbilical = tap(sat, 'umbilical');
  for (const peerId of [6, 7]) write(sat, 'eps-uart', hdlc.encode(packetOf({ peerId })));
  sat.run('1s');
  expect(ofType(lines[2], 17, 2).map(({ peerId }) => peerId)).toEqual([6]);
  expect(ofType(toUmbilical, 17, 2).map(({ peerId }) => peerId)).toContain(7);
});

test('UP-02 the thesis’s ping is read, made and answered, and no flipped bit passes', async () => {
  const ping = fromHex('1801c0b90005101101060063');
  const header = { isCommand: true, appId: 1, peerId: 6, sequenceCount: 185, ack: 0 };
  expect(parsePacket(ping)).toMatchObject({ ...header, service: 17, subtype: 1 });
  expect(packetOf(header)).toEqual(ping);
  expect(exchange(await flying(), ping).map(({ hex }) => hex)).toEqual([
    '0801c00000051011020600c9',
  ]);
  for (let bit = 0; bit < 8 * ping.length; bit++)
    expect(findFlaw(ping.with(bit >> 3, ping[bit >> 3] ^ (1 << (bit & 7))))).toBeDefined();
});

test('UP-03 7E and 7D are escaped, and a damaged frame costs that frame only', async () => {
  const sat = await flying();
  const ping = (sequenceCount) => hdlc.encode(packetOf({ sequenceCount, ack: 1 }));
  expect(toHex(ping(0x7e))).toMatch(/^7e1801c07d5e0005.*7e$/);
  expect(toHex(ping(0x7d))).toMatch(/^7e1801c07d5d0005.*7e$/);
  const damaged = [ping(1).subarray(0, 7), fromHex('7e18017d7e'), new Uint8Array(2100).fill(1)];
  const heard = tap(sat, 'umbilical');
  const sound = [ping(0x7e), ping(0x7d), ping(2)];
  write(sat, 'umbilical', concatBytes(damaged.flatMap((each, index) => [each, sound[index]])));
  sat.run('4s');
  expect(ofType(heard, 1, 1).map(({ data }) => data[2])).toEqual([0xfe, 0xfd, 0xc2]);
  expect(report(sat, 'obc', 'statistics')).toMatchObject({ framingDrops: 2, unpackDrops: 1 });
});

test('UP-04 pools are fixed, a full queue drops and counts, and 2 minutes reclaim a packet', async () => {
  const sat = await flying();
  const counters = (node = 'obc') => report(sat, node, 'diagnostics');
  // The EPS and the ADCS have one more place, for the statistics.
  expect(Object.keys(NODES).map((node) => counters(node).freePlaces)).toEqual([20, 11, 17, 20]);

  sat.inject('adcs-uart.stall');
  exchange(sat, ...Array.from({ length: 40 }, () => packetOf({ appId: 3 })));
  // 19 frames fill the UART's 256 bytes, and 8 packets its queue.
  expect(counters()).toMatchObject({ freePlaces: 12, packetsReclaimed: 0 });
  expect(counters().packetsDropped).toBeGreaterThanOrEqual(13);
  expect(statusOf(sat, packetOf({ appId: 3, ack: 1 }))).toBe(52);
  ask(sat, 'eps.ping');
  sat.run('110s');
  expect(counters().packetsReclaimed).toBe(0);
  sat.run('20s');
  expect(counters().packetsReclaimed).toBe(8);
  expect(eventsOf(sat, 'poolTimeout')).toHaveLength(1);

  sat.inject('comms-uart.stall');
  const dropped = counters().packetsDropped;
  const long = packetOf({ appId: 4 }, '00'.repeat(300));
  exchange(sat, long, long, long);
  exchange(sat, long, long, long);
  expect(counters().packetsDropped).toBe(dropped + 1);
});

test('UP-05 counts have 8 bits, run for each destination from reset, and pass the OBC unchanged', async () => {
  const sat = await flying();
  const countsOf = (packets) => packets.map(({ sequenceCount }) => sequenceCount);
  const toEps = tap(sat, 'eps-uart');
  const ping = (peerId) => packetOf({ appId: 2, peerId, sequenceCount: 0x1234 });
  const counts = [];
  for (let round = 0; round < 6; round++)
    counts.push(...countsOf(exchange(sat, ...Array(50).fill(ping(7)))));
  expect(counts).toEqual(Array.from({ length: 300 }, (_, index) => index % 256));
  expect(toEps.find(({ peerId }) => peerId === 7).sequenceCount).toBe(0x1234);
  expect(countsOf(exchange(sat, ping(6)))).toEqual([0]);
  sat.inject('eps.reset');
  sat.run('6s');
  expect(countsOf(exchange(sat, ping(7)))).toEqual([0]);
});

test('UP-06 each node has its services, and refuses the others', async () => {
  const sat = await flying();
  const subtypes = { 3: 21, 8: 1, 9: 4, 11: 17, 13: 8, 15: 12, 17: 1 };
  const servicesOf = (appId) =>
    Object.entries(subtypes)
      .filter(([service, subtype]) => {
        const answers = exchange(
          sat,
          packetOf({ appId, service: Number(service), subtype, ack: 1 }),
        );
        const [verdict] = answers.filter((each) => each.service === 1 && each.appId === appId);
        return verdict.data[4] !== 3;
      })
      .map(([service]) => Number(service));
  expect(Object.values(NODES).map(servicesOf)).toEqual([
    [3, 8, 9, 11, 15, 17],
    [3, 8, 17],
    [3, 8, 9, 17],
    [3, 8, 13, 17],
  ]);
});

test('UP-07 ack 1 asks for a verdict, and a failure names its cause', async () => {
  const sat = await flying();
  const typesOf = (packet) =>
    exchange(sat, packet).map((each) => `${each.service},${each.subtype}`);
  expect(typesOf(packetOf({ ack: 0 }))).toEqual(['17,2']);
  expect(typesOf(packetOf({ ack: 1 }))).toEqual(['17,2', '1,1']);
  expect(typesOf(packetOf({ ack: 0, service: 99 }))).toEqual([]);
  for (const ack of [2, 8, 15]) expect(typesOf(packetOf({ ack }))).toEqual(['1,2']);
  const asked = (header, data) => packetOf({ ack: 1, ...header }, data);
  const flawed = [
    [asked({ appId: 9 }), 0],
    [asked({}).with(5, 6), 1],
    [asked({}).with(11, 0), 2],
    [asked({ service: 99 }), 3],
    // UPSat's code gives 3 for a subtype too.
    [asked({ subtype: 9 }), 3],
    [asked({ service: 3, subtype: 21 }, '63'), 5],
    [asked({ service: 11, subtype: 8 }), 29],
    [asked({ service: 15, subtype: 9 }, '63000101'), 14],
  ];
  expect(flawed.map(([packet]) => statusOf(sat, packet))).toEqual(flawed.map(([, code]) => code));
});

test('commands with random data reset nothing, and throw nothing', async () => {
  const sat = await flying();
  const random = new Random(1);
  const types = [
    [3, 21],
    [8, 1],
    [9, 1],
    [9, 2],
    [9, 4],
    [17, 1],
    [5, 1],
    [3, 23],
    [1, 1],
  ];
  for (let round = 0; round < 100; round++) {
    const packets = Array.from({ length: 10 }, () => {
      const [service, subtype] = random.pick(types);
      const start =
        service === 8 ? [1 + 2 * random.below(2), random.below(21)] : [random.below(12)];
      const data = Uint8Array.from([...start, ...random.bytes(random.below(9))]);
      return packetOf({ appId: 1 + random.below(4), ack: 1, service, subtype }, toHex(data));
    });
    exchange(sat, ...packets);
  }
  expect(sat.resets).toEqual([]);
  for (const node of Object.keys(NODES)) {
    expect(report(sat, node, 'diagnostics').taskErrors).toBe(0);
    expect(report(sat, node, 'diagnostics').commandsRefused).toBeGreaterThan(100);
  }
});

test('UP-30 the counts of two nodes show the line on which packets were lost', async () => {
  const sat = await flying();
  const pings = Array(10).fill(packetOf({ appId: 3 }));
  exchange(sat, ...pings);
  sat.inject('adcs-uart.cut until=1s');
  exchange(sat, ...pings.slice(3));
  const [obc, adcs] = ['obc', 'adcs'].map((node) => report(sat, node, 'statistics'));
  // The last that reached the ADCS is the request for its counts.
  expect([obc.in[6][2], obc.out[6][2], adcs.in[6][2] - 1]).toEqual([17, 17, 10]);
  expect([adcs.out[2][6], obc.in[2][6], obc.out[2][6]]).toEqual([10, 10, 10]);
});

test('UP-30 four UARTs full of pings lose none, through two minutes of housekeeping', async () => {
  const sat = await flying();
  const flood = floodWithPings(sat.world, 32_000);
  expect(flood).toMatchObject({ sent: 32_000, answered: 32_000 });
  expect(flood.load).toBeGreaterThan(0.98);
  expect(report(sat, 'obc', 'diagnostics')).toMatchObject({ packetsDropped: 0, boots: 1 });
  expect(report(sat, 'obc', 'statistics').in[6][0]).toBe(8000 + 2);

  const lossy = await flying();
  lossy.inject('eps-uart.loss rate=0.01');
  const { sent, answered } = floodWithPings(lossy.world, 4000);
  expect(answered).toBeLessThan(sent);
});
