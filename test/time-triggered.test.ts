import { expect, test } from 'vitest';
import { sleep } from '../src/core/sequence.js';
import { ms, seconds } from '../src/core/time.js';
import { deferredUart } from '../src/flight/kernel/deferred.js';
import { defineTimetable } from '../src/flight/kernel/timetable.js';
import { scheduleReport } from '../src/analysis/reports/schedule.js';
import { studySchedule } from '../src/analysis/schedule-study.js';
import { COSTS, SLOTS, timedRig } from './support/timed-rig.js';

/** Notes each run of each slot as `tick name`. */
async function recordingRig() {
  const runs = [];
  const rig = await timedRig(({ node, ticks }) => {
    const note = (name) => [name, () => runs.push(`${node.now() / ms(10)} ${name}`)];
    ticks.provide(Object.fromEntries(['slow', 'link', 'rest'].map(note)));
  });
  return { ...rig, runs };
}

test('TT-01: slots are released from their offsets on, and share a tick in table order', async () => {
  const { sat, runs } = await recordingRig();
  sat.run('145ms');
  expect(runs.join(', ')).toBe(
    '1 link, 2 rest, 5 link, 6 rest, 7 slow, 9 link, 10 rest, 13 slow, 13 link, 14 rest',
  );
});

test('TT-01: ordinary tasks and received bytes wait for their slots', async () => {
  const ticksOf = { guest: [], other: [], bytes: [] };
  const { sat } = await timedRig(({ node, uart }) => {
    const note = (name) => ticksOf[name].push(node.now() / ms(10));
    const task = (name) =>
      node.onDemand({ name }, function* () {
        note(name);
        yield* sleep(ms(45));
        note(name);
      });
    task('guest').runAt(ms(11));
    task('other').runAt(ms(11));
    deferredUart(node, 'link', uart).onReceive(() => note('bytes'));
  });
  sat.run('51ms');
  sat.spacecraft.links.umbilical.write(Uint8Array.of(1));
  sat.run('1min');
  expect([ticksOf, sat.resets]).toEqual([{ guest: [5, 13], other: [2, 10], bytes: [9] }, []]);
});

test.each([
  ['task-long task=slow by=1.1ms', { cause: 'overrun', slot: 1 }],
  ['task-short task=link', { cause: 'underrun', slot: 2 }],
  ['tick-slip', { cause: 'out-of-sequence' }],
  ['tick-slip by=4', { cause: 'out-of-sequence', slot: 1 }],
  ['hang until=15ms', { cause: 'out-of-sequence' }],
])('TT-02: %s ends in a fail-safe shutdown, with its cause kept', async (fault, shutdown) => {
  const { sat, runs, shutdowns, heater } = await recordingRig();
  sat.run('1s');
  expect(heater.isOn).toBe(true);
  sat.inject(`obc.${fault}`);
  sat.run('120ms');
  expect([heater.isOn, sat.truth('obc.ticking')]).toEqual([false, false]);
  runs.length = 0;
  expect(sat.runUntil(() => sat.resets.length > 0, '3s')).toBe(true);
  expect([runs, sat.resets[0].cause]).toEqual([[], 'watchdog']);
  sat.run('10s');
  sat.inject('obc.reset');
  sat.run('1s');
  expect(shutdowns).toMatchObject([undefined, shutdown, undefined]);
});

test('TT-02: a slot may take its worst case, and not a microsecond more', async () => {
  const { sat, shutdowns } = await timedRig();
  sat.inject('obc.task-long task=rest by=200us');
  sat.run('10s');
  sat.inject('obc.task-long task=rest by=201us');
  sat.run('10s');
  expect(shutdowns).toMatchObject([undefined, { cause: 'overrun', slot: 3, took: 301 }]);
});

test('TT-02: a slot that throws switches the outputs off before the crash', async () => {
  const { sat, shutdowns, heater } = await timedRig(({ ticks }) =>
    ticks.provide({ slow: () => null.field }),
  );
  sat.run('100ms');
  expect([heater.isOn, sat.resets[0].cause, shutdowns[1].cause]).toEqual([
    false,
    'hard-fault',
    'error',
  ]);
});

const tableWith = (slow) => () =>
  defineTimetable({
    tick: ms(10),
    background: 'rest',
    slots: { ...SLOTS, slow: { ...SLOTS.slow, ...slow } },
  });

test('TT-03: a table whose worst cases overfill a tick is refused as it is defined', () => {
  expect(tableWith({ worst: 9670 })().releases).toHaveLength(12);
  expect(tableWith({ worst: 9671 })).toThrow(
    'at worst, tick 1 needs 10.001 ms of its 10 ms: watchdog 0.03 ms, slow 9.671 ms, link 0.3 ms',
  );
  // Its own tick would hold it.
  expect(tableWith({ worst: 9671, offset: 0, period: 4 })).not.toThrow();
});

test.each([
  [{ period: 0 }, 'slot slow: its offset and period'],
  [{ offset: 0.5 }, 'slot slow: its offset and period'],
  [{ best: 2001 }, 'slot slow: its best and worst case'],
  [{ period: 9973 }, 'hyperperiod of over 10000 ticks'],
])('a slot with %o is refused', (slow, message) => {
  expect(tableWith(slow)).toThrow(message);
});

test('TT-03: a measuring run finds the times of the model, and the loads that follow', async () => {
  const study = studySchedule((await timedRig()).sat, seconds(600) - 1);
  const [{ slots, measuredLoads, allowedLoads, meanLoad }] = study.nodes;
  expect(study.passed).toBe(true);
  expect(slots.map(({ shortest, longest }) => [shortest, longest])).toEqual(Object.values(COSTS));
  expect(slots.map(({ runs }) => runs)).toEqual([60_000, 9999, 15_000, 15_000]);
  expect(measuredLoads).toEqual([20, 1720, 120, 20, 20, 220, 120, 1520, 20, 220, 120, 20]);
  expect(allowedLoads[1]).toBe(2330);
  expect(meanLoad).toBeCloseTo((15 + 1250 / 6 + 150 / 4 + 100 / 4) / 10_000, 3);
});

test('TT-03: a measuring run outlasts a slow task, and refuses the tick that it overfills', async () => {
  const { sat } = await timedRig();
  sat.inject('obc.task-long task=rest by=9.9ms');
  const study = studySchedule(sat, seconds(10));
  expect([study.passed, sat.resets]).toEqual([false, []]);
  expect(study.nodes[0].findings).toEqual([
    'tick 2 needs 10.02 ms of its 10 ms: watchdog 0.02 ms, rest 10 ms',
    'rest took 10 ms, over its worst case of 0.3 ms',
  ]);
  expect(scheduleReport(study)).toContain('Refused: the table of obc');
});
