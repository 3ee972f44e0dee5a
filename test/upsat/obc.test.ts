import { expect, test } from 'vitest';
import { fromHex } from '../../src/core/bytes.js';
import { decode } from '../../src/core/layout/index.js';
import { Signal } from '../../src/core/sequence.js';
import { seconds } from '../../src/core/time.js';
import { startNode } from '../../src/flight/kernel/node.js';
import { eventRecord } from '../../src/upsat-bus/dialect/events.js';
import { testService } from '../../src/upsat-bus/dialect/test.js';
import { dictionary } from '../../src/upsat-bus/obc/dictionary.js';
import { startObc } from '../../src/upsat-bus/obc/flight/obc.js';
import { obcUarts } from '../../src/upsat-bus/obc/hardware.js';
import { addComputer, addLines } from '../../src/upsat-bus/platform.js';
import { obcProfile } from '../../src/upsat-bus/profiles.js';
import { hdlc } from '../../src/protocol/framing/escaped.js';
import { Battery } from '../../src/sim/power/battery.js';
import { World } from '../../src/sim/world.js';
import { catalogue, download, flying } from '../support/upsat-data.js';
import { exchange, ofType, packetOf, report, tap, write } from '../support/upsat.js';

function eventLog(sat) {
  const entries = Array.from({ length: catalogue(sat).events.files }, (_, index) => index + 1);
  return entries.map(
    (file) => decode(eventRecord, fromHex(download(sat, 'events', file)[0])).value,
  );
}

/** The OBC alone, with `addBug` applied to its software at the first boot. */
function obcWith(addBug) {
  const world = new World(1, 1.8e15);
  const lines = addLines(world);
  const cells = { series: 3, parallel: 1, cellAmpHours: 4, charge: 1 };
  const supply = new Battery(world, { name: 'battery', about: '', node: 'obc', ...cells });
  const resets = [];
  world.resets.subscribe((reset) => resets.push(reset));
  addComputer(world, {
    name: 'obc',
    about: '',
    supply,
    watts: 0,
    boot(board, life) {
      const ports = { ...obcUarts(lines, life), memory: board.memory };
      const { subsystem } = startObc(startNode(board, dictionary), obcProfile, ports);
      if (resets.length === 0) addBug(subsystem);
    },
  });
  const run = (text) => world.timeline.runUntil(world.now + seconds(parseInt(text)));
  run('6s');
  return { world, resets, run };
}

test('UP-20 each node’s boots end in the OBC’s log, once, even if the OBC was off or the line lossy', async () => {
  const sat = await flying();
  sat.run('10s');
  sat.inject('obc.power-cut until=40s');
  sat.inject('eps.hang');
  sat.inject('adcs.hard-fault');
  sat.inject('comms.reset');
  sat.inject('adcs-uart.loss rate=0.6 until=3min');
  sat.run('200s');
  const boots = eventLog(sat).filter(({ event }) => event === 3);
  // Node, reset source, count.
  expect(boots.map(({ source, data }) => [source, data[0], data[1]]).sort()).toEqual([
    [1, 0x06, 1],
    [1, 0x06, 2],
    [2, 0x10, 2],
    [2, 0x06, 1],
    [3, 0x06, 1],
    [3, 0x08, 2],
    [4, 0x02, 2],
    [4, 0x06, 1],
  ]);
  const { time } = boots.find(({ source, data }) => source === 4 && data[1] === 2);
  expect(time).toBe(sat.world.start + seconds(20));
  expect(report(sat, 'obc', 'extendedHealth')).toMatchObject({ epsBoots: 2, commsBoots: 2 });
});

test('UP-20 a report that fails its assertion is dropped, and logged with its place', async () => {
  const sat = await flying();
  const header = { isCommand: false, appId: 2, peerId: 1, service: 3, subtype: 23 };
  write(sat, 'eps-uart', hdlc.encode(packetOf(header, '01ffff')));
  sat.run('30s');
  expect(eventLog(sat).at(-1)).toMatchObject({
    source: 1,
    event: 8,
    data: fromHex('c81703000000'),
  });
  expect(report(sat, 'obc', 'extendedHealth')).toMatchObject({ assertionLine: 0x317, boots: 1 });
  expect(report(sat, 'obc', 'wod').sets[0].batteryVolts).toBeLessThan(13);
});

test('UP-20 a handler that throws costs its own command only', () => {
  const obc = obcWith((subsystem) =>
    subsystem.serve(testService, { ping: () => new Uint8Array(-1).length }),
  );
  const heard = tap(obc, 'umbilical');
  const answers = exchange(obc, packetOf({ ack: 1 }), packetOf({ service: 9, subtype: 4, ack: 1 }));
  expect(answers.map(({ service, subtype }) => `${service},${subtype}`)).toEqual([
    '1,2',
    '9,6',
    '1,1',
  ]);
  expect(decode(eventRecord, ofType(heard, 5, 4)[0].data).value).toMatchObject({
    event: 8,
    data: fromHex('110100000000'),
  });
  expect(obc.resets).toEqual([]);
});

test.each([
  [28, []],
  [Infinity, ['watchdog']],
])('UP-23 a task that does not come round for %d s causes the resets %j', (delay, causes) => {
  const obc = obcWith((subsystem) =>
    subsystem.every('slow', seconds(1), function* () {
      if (delay === Infinity) yield* new Signal().wait();
      else yield seconds(delay);
    }),
  );
  obc.run('38s');
  // The rest of the node works on, so it is only the unfed watchdog that ends this.
  expect(exchange(obc, packetOf({}))).toHaveLength(1);
  obc.run('60s');
  expect(obc.resets.map(({ cause }) => cause)).toEqual(causes);
  // 5 s of idling, 30 s for the task, and up to 20 s for the watchdog.
  for (const { at } of obc.resets) expect(at).toBeLessThanOrEqual(seconds(55));
});
