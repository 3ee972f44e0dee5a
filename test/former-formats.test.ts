import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { fromHex } from '../src/core/bytes.js';
import { presentValues } from '../src/ground/commands.js';
import { StateFolder } from '../src/host/state/state-folder.js';
import { fdirBench, simulate } from '../src/index.js';
import { temporaryFolder } from './support/cli.js';
import { ask, listen } from './support/rig.js';

/** The bench on a folder of commit 2464651, whose stored commands count milliseconds. */
async function flyOnFixture(name = '2464651-schedules', mission = fdirBench) {
  const fixture = join(import.meta.dirname, 'fixtures', name);
  const path = temporaryFolder();
  for (const file of readdirSync(fixture))
    writeFileSync(join(path, basename(file, '.gz')), gunzipSync(readFileSync(join(fixture, file))));
  const folder = new StateFolder(path, fdirBench.name);
  onTestFinished(() => folder.close());
  const sat = await simulate(mission, { start: folder.resumeAt() });
  const heard = listen(sat);
  const logged = () => heard.flatMap(({ meaning }) => meaning.log?.text ?? []).join('\n');
  folder.attach(sat.world, { resumesClocks: true });
  sat.run('1s');
  const read = (hex) => presentValues(sat.ground.protocol.decode(fromHex(hex)));
  const reset = () => {
    sat.inject('obc.reset');
    sat.run('1s');
  };
  const stepsOf = (sequence) => ask(sat, 'reportSequence', { sequence })[0].steps;
  return { sat, read, reset, stepsOf, logged };
}

/** Of a command that holds one relative time and nothing else. */
const dataOf = (hex) => hex.slice(22, -4);

test('stored schedules mean the same times, also in commands within commands', async () => {
  const { sat, reset, stepsOf } = await flyOnFixture();
  const waiting = () => ask(sat, 'summariseAllActivities')[0].activities.map(({ at }) => at);
  expect(waiting()).toHaveLength(4);
  expect(dataOf(ask(sat, 'detailAllActivitiesByPosition')[0].activities[0].command)).toBe(
    '00000003000000',
  );
  sat.run('70s');
  reset();
  expect(waiting().map((at) => at.slice(11, 19))).toEqual(['00:02:30', '00:02:40', '01:01:00']);
  sat.run('100s');
  expect(ask(sat, 'reportStatisticsDefinitions')[0].reportingInterval).toBe('10 min');
  const [{ command, wait }] = stepsOf('inner');
  expect([dataOf(command), wait]).toEqual(['ffffffffc00000', '100 ms']);
});

test('a stored sequence keeps its waits, and its commands their times', async () => {
  const { sat, stepsOf } = await flyOnFixture();
  expect(stepsOf('kept').map(({ wait }) => wait)).toEqual(['1.5 s', '1 min']);
  const lead = () => sat.world.clocks.get('obc').now() - sat.now;
  const before = lead();
  ask(sat, 'activateSequence', { sequence: 'kept' });
  sat.run('3s');
  expect((lead() - before) / 1e6).toBeCloseTo(2, 3);
});

test('stored monitor changes apply, and an action keeps its time when it is stored again', async () => {
  const { sat, reset } = await flyOnFixture();
  const action = () => dataOf(ask(sat, 'reportActions', { eventIds: [20] })[0].actions[0].command);
  expect(ask(sat, 'reportMonitorStatus')[0].monitors[3].enabled).toBe(false);
  expect(action()).toBe('00000004000000');
  ask(sat, 'enableActions', { eventIds: [20] });
  reset();
  expect(action()).toBe('00000004000000');
});

/** On this sheet with 1500ms, that commit disabled monitor 2 and added functional monitor 5. */
const onOwnSheet = (step) =>
  flyOnFixture('2464651-own-sheet', {
    ...fdirBench,
    monitorSheets: {
      mine: `id,parameter,valid when,interval,repetitions,nominal,event,action
0,t1,,1 s,2,-40..100,1,adjustClock by=${step}
1,t2,,1 s,2,-40..100,2,adjustClock by=-100ms
2,tMcu,,1 s,2,-40..100,3,restartSensor sensor=1`,
    },
  });
const enabledOn = (sat) =>
  ask(sat, 'reportMonitorStatus')[0].monitors.map(({ enabled }) => enabled);

test('changes stored for a sheet whose actions have relative times apply, and are stored again', async () => {
  const { sat, reset, logged } = await onOwnSheet('1500ms');
  const check = (enabled) => {
    expect(enabledOn(sat)).toEqual(enabled);
    expect(ask(sat, 'reportFunctionalMonitors')[0].functionals).toMatchObject([
      { functionalId: 5 },
    ]);
    const [{ command }] = ask(sat, 'reportActions', { eventIds: [1] })[0].actions;
    expect(dataOf(command)).toBe('00000001800000');
  };
  check([true, true, false]);
  ask(sat, 'disableMonitors', { monitorIds: [0] });
  reset();
  check([false, true, false]);
  expect(logged()).not.toMatch(/another sheet|refused/);
});

test('they give way to a sheet that has another time', async () => {
  const { sat, logged } = await onOwnSheet('1501ms');
  expect(enabledOn(sat)).toEqual([true, true, true]);
  expect(logged()).toContain('made on another sheet');
});

test('the ground still reads an archived TM[21,12] and TC[11,15]', async () => {
  const { read } = await flyOnFixture();
  const report =
    '0801c019005020150c000000012f6b36ec813330f96b657074000000000000000000000000000000000000000000021801c00900062f110100015f35000005dc1801c00a000a2f09810001000007d0b71c0000ea60a95c';
  expect(read(report).steps.map(({ wait }) => wait)).toEqual(['1.5 s', '1 min']);
  expect(read('1801c011000a2f0b0f00010000ea604999')).toEqual({ by: '1 min' });
});
