import { describe, expect, test } from 'vitest';
import { days, hours, minutes, seconds } from '../../src/core/time.js';
import { Topic } from '../../src/core/topic.js';
import { delfiN3xt, estcube1, fdirBench, reference } from '../../src/missions/index.js';
import { fmeaSheetOf, verify } from '../../src/verify/fmea/verify.js';
import { flyScenario } from '../../src/verify/judge/fly.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import { fmeaFrom, injectAt, trialOf, withMonitors, withPlan } from '../support/judge.js';

const brokenBy = ({ broken }) => broken.map(({ invariant }) => invariant);

function fly(mission, steps, duration = minutes(10), limits = mission.campaign.limits) {
  const simulation = new Simulation(mission, { isCommissioned: true });
  return { simulation, ...flyScenario(simulation, { steps, duration }, limits) };
}

/** The bench, in reach for 5 minutes of every 90, and with no invariant on its reports. */
const inPasses = {
  ...fdirBench,
  campaign: undefined,
  build(world, setup) {
    const bench = fdirBench.build(world, setup);
    const { umbilical } = bench.links;
    const isInPass = () => (world.now + minutes(70)) % minutes(90) < minutes(5);
    const received = new Topic();
    umbilical.received.subscribe((bytes) => isInPass() && received.publish(bytes));
    const write = (bytes) => !isInPass() || umbilical.write(bytes);
    return {
      ...bench,
      links: { umbilical: { ...umbilical, received, write } },
      invariants: () => [],
    };
  },
};

describe('as it flies', () => {
  test('a satellite that answers only on its umbilical is lost', () => {
    // All else of COMMS works, so no truth tells of it. Only the call by radio does.
    const trial = trialOf(
      { ...reference, build: (world, setup) => deafened(world, setup) },
      { inject: 'key.lost' },
      { watch: minutes(5) },
    );
    function deafened(world, setup) {
      const part = world.addPart({ name: 'key', kind: 'device', about: '' });
      const lost = part.addFault('lost', { about: '' });
      const built = reference.build(world, setup);
      const { key } = built.links.radio.options.security;
      const open = key.open.bind(key);
      key.open = (sealed) => (lost.active ? undefined : open(sealed));
      return built;
    }
    expect([trial.outcome, trial.verdict, brokenBy(trial)]).toEqual([
      'lost',
      'fail',
      ['takes-commands'],
    ]);
  });

  test('a cut umbilical does nothing to one in orbit', () => {
    const trial = trialOf(reference, { inject: 'umbilical.cut' }, { watch: minutes(5) });
    expect([trial.verdict, trial.broken, trial.lapsed]).toEqual(['pass', [], []]);
  });

  test('the judge leaves a command-loss timer the silence that it needs', () => {
    // The receiver still hears, so calls every minute would put the cure off for ever.
    const inject = 'uhf.mute until=power-cycle';
    const trial = trialOf(estcube1, { inject, 'recover within': '30 min' }, { isBrief: true });
    expect(trial).toMatchObject({ verdict: 'pass', outcome: 'recovered' });
    expect(trial.recoveredAfter).toBeGreaterThan(minutes(19));
  });
});

describe('long enough', () => {
  test('a battery that drains is followed until it is flat, however short the watch', () => {
    const trial = trialOf(estcube1, { inject: 'converter.dead' }, { watch: minutes(110) });
    expect([trial.outcome, brokenBy(trial)]).toEqual([
      'lost',
      expect.arrayContaining(['keeps-power']),
    ]);
    expect(trial.watchedFor).toBeGreaterThan(hours(7));
  });

  test('a campaign’s run goes on until a slow fault has shown', () => {
    const published = { ...fdirBench, monitorSheets: { only: fdirBench.monitorSheets.published } };
    const { violation } = fly(published, [injectAt(10, 'sensor1.drift rate=0.005')], seconds(20));
    expect(violation.at).toBeGreaterThan(minutes(10));
  });

  test('a deadline may be 30 days, and no more', () => {
    const rowOf = (within) => ({ inject: 'sensor1.hang', 'recover within': within });
    expect(fmeaFrom(fdirBench, rowOf('30 d')).failures[0].recoverWithin).toBe(days(30));
    expect(() => fmeaFrom(fdirBench, rowOf('31 d'))).toThrow('it may be at most 30 d');
  });

  test('an outage of hours is waited out', () => {
    const trial = trialOf(fdirBench, { inject: 'obc.power-cut until=3h', 'recover within': '4 h' });
    expect([trial.verdict, Math.round(trial.recoveredAfter / minutes(1))]).toEqual(['pass', 180]);
  });
});

describe('beside a control', () => {
  const jumpy = withMonitors(fdirBench, (rows) => [...rows, '99,uptime,,1 s,1,< 15,9,']);

  test('a monitor that fires with no fault is no detection', () => {
    const trial = trialOf(jumpy, { inject: 'obc.clock-drift', 'detect within': '10 s' });
    expect(trial).toMatchObject({ verdict: 'fail', detectedBy: [], detectedAfter: undefined });
    expect(trial.reasons).toEqual(['no monitor detected it']);
  });

  test('nor is it one for coming later, after a reset', () => {
    expect(trialOf(jumpy, { inject: 'obc.reset' }).detectedBy).toEqual([]);
  });

  test('a fault that changes nothing has no effect, and no recovery time', () => {
    expect(trialOf(fdirBench, { inject: 'switch1.stuck-on' })).toMatchObject({
      outcome: 'no-effect',
      verdict: 'pass',
      recoveredAfter: undefined,
    });
  });

  test('no row passes on a satellite that breaks an invariant by itself', () => {
    const invariants = ({ world }) => [
      {
        name: 'young',
        about: '',
        recoveryTime: 0,
        check: () => (world.now > minutes(2) ? 'old' : undefined),
      },
    ];
    const trial = trialOf(withPlan(fdirBench, { invariants }), { inject: 'sensor1.hang' });
    expect([trial.outcome, trial.broken, trial.verdict]).toEqual(['recovered', [], 'fail']);
    expect(trial.reasons).toEqual([expect.stringMatching(/^with no fault at all.*young: old/)]);
  });

  test('one control serves all rows that start alike', () => {
    let built = 0;
    const counted = { ...fdirBench, build: (...args) => (built++, fdirBench.build(...args)) };
    const failures = fmeaFrom(
      fdirBench,
      ...[1, 2].flatMap((each) => [
        { inject: `sensor${each}.dead` },
        { inject: `sensor${each}.short` },
      ]),
    );
    verify(counted, { failures });
    // The last is never flown. It tells the names of faults and monitors.
    expect(built).toBe(4 + 1 + 1);
  });
});

describe('detected on board, and by name', () => {
  test('gaps between passes delay the report, and neither detection nor recovery', () => {
    const { trials } = verify(inPasses);
    expect(trials.flatMap(({ reasons }) => reasons)).toEqual([]);
    expect(trials[1]).toMatchObject({
      detectedAfter: seconds(1),
      reportedAfter: undefined,
      actions: ['restartSensor sensor=1', 'set t1Status=DISABLED'],
    });
  });

  test('and such gaps do not hide a computer that is dead', () => {
    expect(trialOf(inPasses, { inject: 'obc.dead' })).toMatchObject({
      outcome: 'lost',
      verdict: 'fail',
    });
  });

  test.each([
    ['sensor1.dead', 'monitor 2', 2.5],
    ['sensor1.dead', '1 or 0', 1],
    ['sensor1.dead', 'sensor1Failed', 2.5],
    ['obc.hang', 'watchdog', 1.5],
  ])('%s is detected by %s after %d s', (inject, name, after) => {
    const trial = trialOf(fdirBench, { inject, 'detected by': name });
    expect([trial.reasons, trial.detectedAfter]).toEqual([[], seconds(after)]);
  });

  test('another monitor’s trip does not stand in for the one that is named', () => {
    const trial = trialOf(fdirBench, { inject: 'sensor1.dead', 'detected by': '0 and 3' });
    expect(trial.reasons).toEqual(['monitor 3 did not detect it']);
  });

  const ids = fdirBench.monitorSheets.hardened.match(/^\d+/gm);
  const rowsNaming = (id) =>
    fmeaSheetOf(fdirBench, 'hardened').failures.filter(({ detectedBy = [] }) =>
      detectedBy.flat().includes(id),
    );
  const WAYS = {
    removed: () => [],
    // Its first sample never comes.
    blinded: (row) => row.replace('500 ms', '7 d'),
  };

  test('the hardened FMEA passes, and trips every monitor', () => {
    const { trials, coverage } = verify(fdirBench, { failures: 'hardened' });
    expect([trials.flatMap(({ reasons }) => reasons), coverage.monitorsNeverTripped]).toEqual([
      [],
      [],
    ]);
  });

  test.each(ids)('with monitor %s removed or blinded, the rows that name it fail', (id) => {
    const failures = rowsNaming(id);
    expect(failures).not.toEqual([]);
    for (const change of Object.values(WAYS)) {
      const mission = withMonitors(fdirBench, (rows) =>
        rows.flatMap((row) => (row.startsWith(`${id},`) ? change(row) : row)),
      );
      for (const trial of verify(mission, { failures: { source: '', failures }, watch: minutes(1) })
        .trials)
        expect([trial.verdict, trial.reasons.join()]).toEqual([
          'fail',
          expect.stringContaining(`monitor ${id}`),
        ]);
    }
  });
});

describe('a waiver', () => {
  const BREAKS = ['reports-temperature', 'takes-commands'];
  const waiving = (after, more) => [{ after: [after], breaks: BREAKS, why: 'Because.', ...more }];

  test('of a glitch of 10 ms does not excuse both computers dying later', () => {
    const dead = ['obc-a.dead', 'obc-b.dead'].map((text) => injectAt(300, text));
    const { violation } = fly(delfiN3xt, [injectAt(5, 'i2c.stuck-sda until=10ms'), ...dead]);
    expect(violation.at).toBeGreaterThan(seconds(300));
  });

  test('excuses nothing that also breaks without its fault', () => {
    const steps = [injectAt(5, 'flash.dead'), injectAt(10, 'obc.dead')];
    const { violation, scenario } = fly(fdirBench, steps, minutes(1), waiving('flash.dead'));
    expect([violation.invariant, scenario.steps]).toEqual(['reports-temperature', [steps[1]]]);
    const mission = withPlan(fdirBench, { limits: waiving('flash.dead') });
    expect(trialOf(mission, { inject: 'flash.dead; obc.dead' })).toMatchObject({
      verdict: 'fail',
      waiver: undefined,
    });
  });

  test.each([
    [undefined, 'fail'],
    [true, 'waived'],
  ])('of a fault that has ended, with isPermanent %s, gives %s', (isPermanent, verdict) => {
    // The published design never takes a disabled sensor back.
    const inject = 'sensor1.offset by=-30 until=20s';
    const limits = waiving('sensor1.offset', { isPermanent, breaks: ['survives-single-failure'] });
    const mission = withPlan(fdirBench, { limits, faults: {} });
    const trial = trialOf(mission, { inject }, { monitors: 'published' });
    expect([trial.outcome, trial.verdict]).toEqual(['degraded', verdict]);
    const simulation = new Simulation(mission, { monitors: 'published' });
    const { violation } = flyScenario(
      simulation,
      { steps: [injectAt(10, inject)], duration: minutes(1) },
      limits,
    );
    expect(violation === undefined).toBe(verdict === 'waived');
  });

  test('is counted, with the time that passed under it', () => {
    const { violation, waiversMet, waived, waivedTime, simulation } = fly(fdirBench, [
      injectAt(100, 'obc.dead'),
    ]);
    expect([violation, waiversMet.size, waived]).toEqual([undefined, 1, BREAKS]);
    expect(simulation.now - waivedTime).toBeCloseTo(seconds(103), -6.5);
  });

  test.each([
    [{}, { isStrict: true }, 'fail'],
    [{ waiver: 'One computer is accepted.' }, { isStrict: true }, 'waived'],
    [{ waiver: 'No' }, { isStrict: true }, 'fail'],
    [{ 'detect within': '5 s' }, {}, 'fail'],
  ])('with the cells %j and %j, a lost satellite gives %s', (cells, options, verdict) => {
    expect(trialOf(fdirBench, { inject: 'obc.dead', ...cells }, options)).toMatchObject({
      outcome: 'lost',
      verdict,
    });
  });
});

describe('at', () => {
  test.each([
    ['2 min', minutes(2), minutes(2)],
    ['sunlit = true', minutes(1), minutes(40)],
    ['ejection', 0, 0],
  ])('"%s" sets the moment of the fault', (at, earliest, latest) => {
    const mission = withPlan(estcube1, { invariants: undefined });
    const { injectedAt } = trialOf(mission, { inject: 'com.reset', at }, { watch: minutes(1) });
    expect(injectedAt).toBeGreaterThanOrEqual(earliest);
    expect(injectedAt).toBeLessThanOrEqual(latest);
  });

  test('a condition that never comes fails the row', () => {
    expect(trialOf(fdirBench, { inject: 'sensor1.hang', at: 'bootCount = 9' }).reasons).toEqual([
      'bootCount = 9 does not come within 2 d',
    ]);
  });
});
