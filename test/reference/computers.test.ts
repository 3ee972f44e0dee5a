import { expect, test } from 'vitest';
import { ms, seconds } from '../../src/core/time.js';
import { formatUtc } from '../../src/core/utc.js';
import {
  clockErrorSeconds,
  commissioned,
  COMPUTERS,
  interventions,
  modeOf,
  setMode,
  timeUntil,
} from '../support/reference.js';
import { ask, eventsOf, isOn, refusals } from '../support/rig.js';

const NODES = ['obc', 'eps', 'adcs', 'comms', 'payload'];
const valuesOn = (sat, name) => NODES.map((node) => sat.ground.value(`${node}.${name}`));
const withoutGps = (sat) => ask(sat, 'eps.allowChannel', { channel: 'gps', allowed: false });
const hasLeader = (sat) => !sat.invariants.problems().join().includes('has-a-master');

test.each(['can-a.open', 'can-a.stuck-dominant', 'can-a.obc-a-cut', 'can-a.eps-cut'])(
  'RF-01 after %s all nodes answer on the other bus, and can move back',
  async (fault) => {
    const sat = await commissioned();
    expect(valuesOn(sat, 'canBus')).toEqual(Array(5).fill('a'));
    sat.inject(fault);
    sat.run('11s');
    for (const node of NODES) ask(sat, `${node}.ping`);
    expect(valuesOn(sat, 'canBus')).toEqual(Array(5).fill('b'));
    sat.mend('can-a');
    sat.inject('can-b.open');
    sat.run('11s');
    for (const node of NODES) ask(sat, `${node}.ping`);
    expect([sat.resets, sat.violations]).toEqual([[], []]);
  },
);

test('RF-01 with both buses broken only the OBC answers', async () => {
  const sat = await commissioned();
  for (const bus of ['can-a', 'can-b']) sat.inject(`${bus}.open`);
  ask(sat, 'obc.ping');
  expect(sat.ground.send('adcs.ping').completed).toBe(false);
});

test('RF-02 the spare leads within 10 s, whenever the active one dies', async () => {
  for (let phase = 0; phase < seconds(1); phase += ms(165)) {
    const sat = await commissioned();
    sat.run(phase);
    const diedAt = sat.now;
    sat.inject('obc-a.dead');
    sat.run('4.1s');
    expect(hasLeader(sat)).toBe(false);
    sat.runUntil(() => hasLeader(sat), '10s');
    expect(sat.now - diedAt).toBeLessThan(seconds(10));
    expect(sat.truth('obc-b.running')).toBe(true);
  }
});

test('RF-02 the spare has the mode, time and schedule, though its own clock was wrong', async () => {
  const sat = await commissioned();
  withoutGps(sat);
  setMode(sat, 'science');
  const dueAt = sat.now + seconds(30);
  ask(sat, 'obc.enableSchedule');
  ask(sat, 'obc.insertActivities', {
    activities: [{ at: formatUtc(sat.world.start + dueAt), command: 'obc.setMode mode=safe' }],
  });
  sat.inject('obc-b.clock-jump by=1h');
  sat.inject('obc-a.dead');
  sat.run('20s');
  expect([sat.truth('obc-b.running'), modeOf(sat)]).toEqual([true, 'science']);
  expect(Math.abs(clockErrorSeconds(sat, 'obc-b'))).toBeLessThan(0.5);
  sat.runUntil(() => modeOf(sat) === 'safe', '1min');
  expect(sat.now).toBeGreaterThan(dueAt - ms(500));
  expect(sat.now).toBeLessThan(dueAt + ms(1500));
  expect(sat.violations).toEqual([]);
});

test('RF-02 two never lead at once, with both switches stuck on and the EPS reset in the handover', async () => {
  for (let resetAfter = 0; resetAfter < seconds(3); resetAfter += ms(370)) {
    const sat = await commissioned();
    for (const side of ['a', 'b']) sat.inject(`obc-${side}-channel.stuck-on`);
    sat.ground.submit('eps.switchObc');
    sat.inject('eps.reset', sat.now + resetAfter);
    sat.run('15s');
    expect(sat.violations, `reset after ${resetAfter} µs`).toEqual([]);
    expect(hasLeader(sat)).toBe(true);
  }
});

test('RF-02 a commanded handover breaks no invariant, and outlasts a reset of the EPS', async () => {
  const sat = await commissioned();
  sat.ground.send('eps.switchObc');
  sat.run('5s');
  sat.inject('eps.reset');
  sat.run('5s');
  expect([isOn(sat, 'obc-a'), isOn(sat, 'obc-b'), sat.violations]).toEqual([false, true, []]);
});

test.each([
  ['nominal', ['science', 'safe']],
  ['science', ['nominal', 'safe']],
  ['safe', ['commissioning', 'nominal']],
  ['commissioning', ['nominal', 'safe']],
])('RF-03 from %s only %j can be reached, and a reset keeps it', async (from, allowed) => {
  const others = ['launch', 'commissioning', 'nominal', 'science', 'safe'].filter(
    (mode) => mode !== from,
  );
  for (const mode of others) {
    const sat = await commissioned();
    if (from === 'commissioning' || mode === 'commissioning') sat.inject('body.tumble rate=2');
    if (from === 'commissioning') setMode(sat, 'safe');
    setMode(sat, from);
    const isAllowed = allowed.includes(mode);
    expect(refusals(sat, 'obc.setMode', { mode })).toEqual(isAllowed ? [] : ['wrong-state']);
    sat.inject('obc-a.reset');
    sat.run('3s');
    expect(modeOf(sat)).toBe(isAllowed ? mode : from);
  }
});

test.each([
  ['nominal', 'sun', false],
  ['science', 'detumble', true],
  ['safe', 'detumble', false],
])('RF-03 in %s mode the ADCS does %s, and fluid flows: %s', async (mode, control, flows) => {
  const sat = await commissioned();
  setMode(sat, mode);
  sat.run('30s');
  expect([sat.ground.value('adcs.control'), sat.truth('chip.line1') > 0]).toEqual([control, flows]);
  expect(isOn(sat, 'uhf')).toBe(true);
});

test.each(COMPUTERS)(
  'RF-20 the watchdog resets a hung %s within 8 s, and no other',
  async (node) => {
    for (const phase of [ms(10), ms(990)]) {
      const sat = await commissioned();
      sat.run(phase);
      sat.inject(`${node}.hang`);
      expect(timeUntil(sat, () => sat.truth(`${node}.running`), '1min')).toBeLessThan(8);
      sat.run('15s');
      expect(sat.resets).toMatchObject([{ node, cause: 'watchdog' }]);
    }
  },
);

test.each(['adcs', 'comms', 'payload'])('RF-20 a silent %s is power-cycled', async (node) => {
  const sat = await commissioned();
  const seen = interventions(sat);
  sat.inject(`${node}.hang until=power-cycle`);
  expect(timeUntil(sat, () => sat.truth(`${node}.running`), '1min')).toBeLessThan(15);
  expect(seen).toContain(`${node} resets: watchdog`);
  expect(seen).toContain(`powerCycle channel=${node}`);
});

test.each([0, 1, 2])(
  'RF-21 a flip in the data or the checksum of copy %i changes nothing, and is reported',
  async (copy) => {
    const sat = await commissioned();
    setMode(sat, 'science');
    for (const [chip, node] of [
      ['obc-fram', 'obc'],
      ['eps-fram', 'eps'],
    ]) {
      const cells = sat.world.memories.get(chip);
      const sound = cells.read(0, 3 * 2048);
      for (let byte = 0; byte < 6; byte += 5) {
        const reports = eventsOf(sat, 'memoryUpset').length;
        sat.inject(`${chip}.upset address=${copy * 2048 + byte} bit=${byte}`);
        // The first time, the state must be read from the damaged memory.
        if (byte === 0) sat.inject(`${node === 'obc' ? 'obc-a' : node}.reset`);
        sat.run('25s');
        expect(Buffer.compare(cells.read(0, 3 * 2048), sound)).toBe(0);
        expect(eventsOf(sat, 'memoryUpset').slice(reports)).toMatchObject([{ node }]);
        expect([modeOf(sat), isOn(sat, 'obc-a'), sat.truth('comms.boots')]).toEqual([
          'science',
          true,
          1,
        ]);
      }
    }
  },
);

test.each([
  ['obc', 'obc-flash.dead'],
  ['eps', 'eps-fram.stuck-bit address=12288'],
  ['adcs', 'magnetometer2.dead'],
  ['comms', 'uhf.dead'],
  ['payload', 'camera.dead'],
])('RF-21 the self-test of %s finds %s at boot', async (node, fault) => {
  const sat = await commissioned();
  expect(valuesOn(sat, 'selfTest')).toEqual(Array(5).fill('passed'));
  sat.inject(fault);
  sat.inject(`${node === 'obc' ? 'obc-a' : node}.reset`);
  sat.run('12s');
  expect(eventsOf(sat, 'selfTestFailed')).toMatchObject([{ node }]);
});

function worstClockError(sat, duration) {
  let worst = 0;
  for (let passed = 0; passed < duration; passed += ms(900)) {
    sat.run(ms(900));
    for (const node of COMPUTERS) worst = Math.max(worst, Math.abs(clockErrorSeconds(sat, node)));
  }
  return worst;
}

test('RF-22 GPS holds five drifting clocks within 500 ms of UTC', async () => {
  const sat = await commissioned();
  COMPUTERS.forEach((node, index) => sat.inject(`${node}.clock-drift ppm=${3000 - 1300 * index}`));
  expect(worstClockError(sat, seconds(600))).toBeLessThan(0.5);
});

test('RF-22 without GPS they drift off together, until the ground corrects the OBC', async () => {
  const sat = await commissioned();
  withoutGps(sat);
  sat.inject('obc-a.clock-drift ppm=10000 until=200s');
  expect(worstClockError(sat, seconds(200))).toBeGreaterThan(1.9);
  expect(sat.violations).toMatchObject([{ invariant: 'keeps-time' }]);
  ask(sat, 'obc.setClock', { time: formatUtc(sat.world.start + sat.now) });
  sat.run('2s');
  expect(worstClockError(sat, seconds(10))).toBeLessThan(0.5);
});

test.each([
  'gps.wrong-time by=1h',
  'gps.week-rollover',
  'obc-a.clock-jump by=-1d',
  'adcs.clock-upset bit=20',
])('RF-22 three seconds after %s every clock is right', async (fault) => {
  const sat = await commissioned();
  sat.run('1min');
  sat.inject(fault);
  sat.run('3s');
  expect(worstClockError(sat, seconds(60))).toBeLessThan(0.5);
  expect(modeOf(sat)).toBe('nominal');
});
