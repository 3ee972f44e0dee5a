import { describe, expect, test } from 'vitest';
import { ms, seconds } from '../src/core/time.js';
import { fdirBench, simulate } from '../src/index.js';
import { cobs } from '../src/protocol/framing/cobs.js';
import { parseTelemetry } from '../src/protocol/pus/packets.js';
import { DEFAULT_TAILORING } from '../src/protocol/pus/tailoring.js';
import { followHappenings } from '../src/verify/happenings.js';
import { verify } from '../src/verify/fmea/verify.js';
import { dataOf, exchange } from './support/packets.js';
import { ask, listen, refusals, valuesOf } from './support/rig.js';
import {
  failedIds,
  failureRows,
  failuresFrom,
  monitorRows,
  monitorsFrom,
} from './support/sheets.js';

const { published, hardened } = fdirBench.monitorSheets;
const withoutRows = (sheet, ...ids) =>
  monitorsFrom(
    sheet
      .split('\n')
      .filter((line) => !ids.includes(parseInt(line)))
      .join('\n'),
  );

/** A bench ten seconds into healthy flight, with the actions that it takes from then on. */
async function flying(options) {
  const sat = await simulate(fdirBench, options);
  sat.run('10s');
  const actions = [];
  followHappenings(
    sat,
    ({ kind, text, at }) => kind === 'action' && actions.push({ text, after: at - seconds(10) }),
  );
  const set = (parameterId, value) =>
    ask(sat, 'setParameters', { parameters: [{ parameterId, value }] });
  return { sat, actions, set, values: (...names) => names.map((name) => sat.ground.value(name)) };
}

test('FB-01 both sensors follow the room, each on its own bus and switch, every 250 ms', async () => {
  const { sat, values } = await flying({ monitors: monitorRows() });
  for (const celsius of values('t1', 't2')) expect(celsius).toBeCloseTo(25, 0);
  sat.inject('i2c1.stuck-sda');
  sat.inject('sensor2.drift rate=4');
  ask(sat, 'createDiagnostic', {
    structureId: 1,
    interval: '2s',
    parameterIds: [],
    sampledSets: [{ samples: 40, parameterIds: ['t2'] }],
  });
  ask(sat, 'enableDiagnostic', { structureIds: [1] });
  const heard = listen(sat);
  sat.run('2.1s');
  const samples = valuesOf(heard, 'diagnostic')[0].set1.map(({ t2 }) => t2);
  const changes = samples.flatMap((value, index) =>
    index > 0 && value !== samples[index - 1] ? [index] : [],
  );
  expect(changes.slice(1).map((index, before) => index - changes[before])).toEqual(
    Array(7).fill(5),
  );
  expect(values('t1Status', 't2Status')).toEqual(['TIMEOUT', 'NOMINAL']);
  sat.mend('i2c1');
  sat.inject('switch2.stuck-off');
  sat.run('2s');
  expect(values('t1Status', 't2Status')).toEqual(['NOMINAL', 'TIMEOUT']);
});

test('FB-02 log lines carry the time since boot, in COBS frames that any packet decoder takes', async () => {
  const { sat } = await flying();
  const frames = [];
  const deframer = cobs.deframer(1024, {
    frame: (bytes) => frames.push(bytes),
    damage: (reason) => frames.push(reason),
  });
  sat.spacecraft.links.umbilical.received.subscribe((bytes) => deframer.push(bytes));
  const heard = listen(sat);
  sat.inject('obc.reset', '10.5s');
  sat.inject('sensor1.hang', '12.52s');
  sat.run('5s');
  expect(
    frames.filter(
      (frame) => typeof frame === 'string' || !parseTelemetry(frame, DEFAULT_TAILORING).ok,
    ),
  ).toEqual([]);
  expect(valuesOf(heard, 'log')).toContainEqual({
    uptimeMs: 2240,
    level: 'warning',
    text: 'sensor 1: no-acknowledge',
  });
});

test('FB-03 parameters have their ids, types and rights', async () => {
  const { sat, set } = await flying();
  const [{ parameters }] = ask(sat, 'reportParameters', {
    parameterIds: [0, 1, 2, 3, 4, 5, 6, 7, 8],
  });
  expect(parameters.map(({ parameterId }) => parameterId).join(' ')).toBe(
    't1 t2 tDelta t1Status t2Status bothStatus temperature tMcu bootCount',
  );
  const write = (parameterId, value) =>
    refusals(sat, 'setParameters', { parameters: [{ parameterId, value }] });
  expect([write(0, 1), write(1, 1), write(2, 1), write(5, 'NOMINAL')].flat()).toEqual(
    Array(4).fill('read-only'),
  );
  set('t2Status', 'DISABLED');
  const [hex] = exchange(sat, 20, 1, '0004 0003 0004 0005 0000');
  expect(hex.slice(0, -8)).toBe('0004' + '000300' + '000402' + '000502' + '0000');
  expect(Buffer.from(hex.slice(-8), 'hex').readFloatBE()).toBeCloseTo(25, 0);
});

test('FB-04 a TM[3,25] with the parameters goes out every second, unasked', async () => {
  const sat = await simulate(fdirBench);
  const heard = listen(sat);
  sat.run('60.5s');
  const reports = heard.filter(({ service, subtype }) => service === 3 && subtype === 25);
  expect(reports.map(({ time }) => time - sat.world.start)).toEqual(
    Array.from({ length: 60 }, (_, index) => seconds(index + 1)),
  );
  const data = Buffer.from(dataOf(reports[0]), 'hex');
  expect(
    [data.readFloatBE(4), data.readFloatBE(8), data.readFloatBE(12)].map((value) =>
      Math.abs(Math.round(value)),
    ),
  ).toEqual([25, 25, 0]);
});

describe('FB-05', () => {
  test('the published sheet is on board as twelve monitors and seven actions', async () => {
    const { sat } = await flying({ monitors: 'published' });
    expect(
      ask(sat, 'reportMonitors', {})[0].monitors.filter(({ enabled }) => enabled),
    ).toHaveLength(12);
    expect(ask(sat, 'reportActionStatus')[0].actions.filter(({ enabled }) => enabled)).toHaveLength(
      7,
    );
  });

  test.each([
    ['nothing', [], 'NOMINAL'],
    ['ST[12]', [['disableFunctionalMonitoring'], ['disableMonitoring']], 'TIMEOUT'],
    ['ST[05]', [['disableEvents', { eventIds: [1, 3] }]], 'TIMEOUT'],
    ['ST[19]', [['disableEventActions']], 'TIMEOUT'],
  ])('with %s turned off, a hung sensor ends as it must', async (_, commands, status) => {
    const { sat, values } = await flying({ monitors: 'published' });
    for (const [name, args] of commands) ask(sat, name, args);
    sat.inject('sensor1.hang');
    sat.run('1min');
    expect(values('t1Status')).toEqual([status]);
  });
});

describe.each(['published', 'hardened'])('with the %s sheet', (monitors) => {
  test.each(['sensor1.offset by=200', 'sensor2.dead'])(
    'FB-06 one bad sample from %s causes no action, whenever it falls',
    async (fault) => {
      const { sat, actions } = await flying({ monitors });
      for (let phase = 0; phase < 10; phase++)
        sat.inject(`${fault} until=250ms`, seconds(11 + 3 * phase) + ms(100 * phase));
      const heard = listen(sat);
      sat.run('40s');
      expect(actions).toEqual([]);
      expect(
        valuesOf(heard, 'housekeeping').some(
          ({ t1, t2Status }) => t1 > 100 || t2Status === 'TIMEOUT',
        ),
      ).toBe(true);
    },
  );

  test('FB-06 a power cycle takes two bad checks, and disabling takes five', async () => {
    const { sat, actions } = await flying({ monitors });
    sat.inject('sensor2.dead');
    sat.run('1min');
    expect(actions.map(({ text, after }) => [text, Math.floor(after / ms(500))])).toEqual([
      ['restartSensor sensor=2', 2],
      ['set t2Status=DISABLED', 5],
    ]);
    expect(sat.truth('sensor2.powered')).toBe(false);
  });

  test('FB-07 a sensor that the operator has disabled sets off no check, until it is enabled again', async () => {
    const { sat, actions, set } = await flying({ monitors });
    set('t1Status', 'DISABLED');
    sat.inject('sensor1.offset by=-100');
    sat.run('1min');
    expect(actions).toEqual([]);
    set('t1Status', 'NOMINAL');
    sat.run('2s');
    expect(actions).not.toEqual([]);
  });

  test('FB-07 a silent sensor, or one that is being restarted, sets off no check of its value', async () => {
    const { sat } = await flying({ monitors });
    const heard = listen(sat);
    for (let round = 0; round < 10; round++) {
      ask(sat, 'restartSensors');
      sat.run('230ms');
    }
    sat.inject('sensor1.dead');
    sat.run('10s');
    const violated = valuesOf(heard, 'transitions').flatMap(({ transitions }) =>
      transitions.filter(({ to }) => to === 'low' || to === 'high'),
    );
    expect(violated.map(({ parameterId }) => parameterId)).toEqual(['t1Status', 't1Status']);
  });
});

describe('FB-08', () => {
  test('each of the 13 failure modes is detected and recovered from in its time', () => {
    const { trials } = verify(fdirBench);
    expect(trials).toHaveLength(13);
    for (const { failure, detectedAfter, recoveredAfter } of trials) {
      expect(detectedAfter).toBeGreaterThan(0);
      expect(detectedAfter).toBeLessThanOrEqual(Math.min(failure.detectWithin, recoveredAfter));
      expect(recoveredAfter).toBeLessThanOrEqual(failure.recoverWithin);
    }
  });

  test.each([
    [
      'sensor1.dead,500ms,5s,t1Status = DISABLED',
      'detected after 1.00 s, later than the 500 ms allowed',
    ],
    ['sensor1.dead,2s,2s,t1Status = DISABLED', 'later than the 2 s allowed'],
    ['sensor1.dead,2s,5s,t1Status = NOMINAL', 'expected t1Status = NOMINAL, but it is DISABLED'],
    ['sensor1.dead,2s,5s,sensor1.powered = true', 'but it is false'],
    ['sensor1.frozen,2s,5s,', 'no monitor detected it'],
    ['umbilical.cut,,5s,t1Status = NOMINAL', 'takes-commands is broken'],
    ['obc.dead,,5s,t1Status = NOMINAL', 'its node gives no value'],
    ['sensor1.drift rate=0.1,,5s,t1Status = NOMINAL', 'but it is DISABLED'],
    ['ambient.step to=60,4s,8s,', 'it never settles'],
  ])('the row "%s" fails: %s', (row, reason) => {
    const [trial] = verify(fdirBench, { failures: failureRows(`F,,${row}`) }).trials;
    expect([trial.verdict, trial.reasons.join()]).toEqual([
      'fail',
      expect.stringContaining(reason),
    ]);
  });

  test('a monitor that fires on a healthy bench cannot pass for detection', () => {
    const monitors = monitorRows('0,t1,,500ms,1,< 0,9,');
    const [trial] = verify(fdirBench, {
      monitors,
      failures: failureRows('F,,sensor2.frozen,,5s,'),
    }).trials;
    expect(trial.reasons).toEqual([
      'with nothing broken yet, the run already had: monitor 0 t1 trips',
    ]);
  });

  test.each([
    [[0], ['F-010']],
    [[3], ['F-080', 'F-090', 'F-120']],
    [[8], ['F-040']],
    [[11], ['F-110']],
    [[12], ['F-130']],
  ])('without hardened monitor %j, the rows that rest on it fail', (ids, expected) => {
    const failed = failedIds(verify(fdirBench, { monitors: withoutRows(hardened, ...ids) }));
    // Without monitor 0, the faults that last are still caught, but by the slower monitor 2: too late.
    expect(failed).toEqual(ids[0] === 0 ? [...expected, 'F-020', 'F-030', 'F-060'] : expected);
  });
});

describe('FB-09', () => {
  test.each([
    ['hardened', [], []],
    ['hardened', ['sensor1.offset by=-30'], []],
    ['published', ['sensor1.offset by=10'], ['reports-temperature']],
    ['published', ['sensor1.offset by=-30'], ['survives-single-failure']],
    ['hardened', ['sensor1.dead', 'sensor2.dead'], ['reports-temperature']],
    ['hardened', ['obc.dead'], ['reports-temperature']],
  ])('with the %s sheet, %j breaks the invariants %j', async (monitors, faults, broken) => {
    const { sat } = await flying({ monitors });
    for (const fault of faults) sat.inject(fault);
    sat.run('1min');
    expect(sat.violations.map(({ invariant }) => invariant)).toEqual(broken);
  });

  test('the truth judges, even when all three sensors agree on a lie', async () => {
    const { sat, values } = await flying();
    for (const part of ['sensor1', 'sensor2', 'mcu-sensor']) sat.inject(`${part}.offset by=5`);
    sat.run('1min');
    expect(values('bothStatus')).toEqual(['NOMINAL']);
    expect(sat.violations).toMatchObject([
      { detail: expect.stringContaining('the room is at 25.0 °C') },
    ]);
  });

  test('no single fault of a sensor, bus or switch in the catalogue breaks an invariant', async () => {
    const { world } = await simulate(fdirBench);
    const faults = [...world.faults.catalogue.keys()].filter((name) =>
      /^(sensor|i2c|switch|mcu-)/.test(name),
    );
    expect(faults.length).toBeGreaterThan(20);
    for (const [seed, name] of faults.entries()) {
      const { sat } = await flying({ seed });
      sat.inject(
        `${name} ${{ stuck: 'at=85', offset: 'by=40', drift: 'rate=-0.05' }[name.split('.')[1]] ?? ''}`,
      );
      sat.run('5min');
      expect([name, sat.violations, sat.resets]).toEqual([name, [], []]);
    }
  });
});

test('FB-10 the published sheet fails F-050 and F-110 alone, by disabling both sensors', () => {
  const verification = verify(fdirBench, { monitors: monitorsFrom(published) });
  expect(failedIds(verification)).toEqual(['F-050', 'F-110']);
  for (const { reasons, happenings } of verification.trials.filter(
    ({ verdict }) => verdict === 'fail',
  )) {
    expect(reasons).toEqual([expect.stringContaining('survives-single-failure')]);
    expect(happenings.map(({ text }) => text)).toContain('set t1Status=DISABLED t2Status=DISABLED');
  }
});

test.each([
  [-30, 1],
  [30, 2],
  [3, 3],
  [-3, 4],
  [100, 5],
])('FB-11 the default sheet passes all 13 with drifts of %d °C', (by, seed) => {
  const failures = failuresFrom(fdirBench.failureSheets.published.replaceAll('by=-30', `by=${by}`));
  expect(failedIds(verify(fdirBench, { failures, seed }))).toEqual([]);
});

describe('FB-12', () => {
  test('a changed limit and repetition count handle the next fault', async () => {
    const { sat } = await flying();
    const check = { type: 'limit', low: -100, high: 30, highEventId: 'overheating' };
    ask(sat, 'modifyMonitors', {
      monitors: [{ monitorId: 12, parameterId: 'tMedian', repetitions: 2, check }],
    });
    sat.inject('ambient.step to=35 until=reset');
    sat.run('1.5s');
    expect(sat.resets).toMatchObject([{ cause: 'commanded' }]);
    expect(ask(sat, 'ping')).toEqual([{}]);
  });

  test('an added monitor and action handle a fault that the sheet ignores, and can be disabled', async () => {
    const { sat, actions } = await flying();
    const check = { type: 'limit', low: 0, high: 100, lowEventId: 20 };
    ask(sat, 'addMonitors', {
      monitors: [{ monitorId: 99, parameterId: 'tMcu', interval: '1s', repetitions: 1, check }],
    });
    ask(sat, 'addActions', { actions: [{ eventId: 20, command: 'restartSensor sensor=2' }] });
    ask(sat, 'enableMonitors', { monitorIds: [99] });
    ask(sat, 'enableActions', { eventIds: [20] });
    expect(ask(sat, 'reportMonitors', { monitorIds: [99] })[0].monitors).toMatchObject([
      { enabled: true },
    ]);
    const chill = () => {
      sat.inject('ambient.step to=-10 until=3s');
      sat.run('10s');
      return actions.splice(0).map(({ text }) => text);
    };
    expect(chill()).toEqual(['restartSensor sensor=2']);
    ask(sat, 'disableMonitors', { monitorIds: [99] });
    expect(chill()).toEqual([]);
  });
});

describe('one seed', () => {
  async function troubled(seed) {
    const sat = await simulate(fdirBench, { seed });
    for (const [fault, at] of [
      ['umbilical.noise', '5s'],
      ['sensor1.hang', '20s'],
      ['obc.hang', '40s'],
    ])
      sat.inject(fault, at);
    return sat;
  }

  test('gives one history, also beside another satellite, in steps of any size, and while watched', async () => {
    const [alone, first, second, other] = await Promise.all([7, 7, 7, 8].map(troubled));
    alone.run('2min');
    for (let step = 0; step < 1200; step++) {
      for (const sat of [first, other, second]) sat.run('100ms');
      for (const name of first.world.truth.keys()) first.truth(name);
    }
    expect([first.traceHash, second.traceHash]).toEqual([alone.traceHash, alone.traceHash]);
    expect(other.traceHash).not.toBe(alone.traceHash);
  });
});
