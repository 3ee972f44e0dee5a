import { describe, expect, test } from 'vitest';
import { minutes, seconds } from '../../src/core/time.js';
import { fdirBench, reference } from '../../src/missions/index.js';
import { Campaign } from '../../src/verify/campaign/campaign.js';
import { flyScenario } from '../../src/verify/judge/fly.js';
import { ruleOf } from '../../src/verify/campaign/rules.js';
import { nameOf } from '../../src/verify/campaign/scenario.js';
import { shrink } from '../../src/verify/campaign/shrink.js';
import { campaignJson, Tally } from '../../src/verify/campaign/tally.js';
import { campaignReport } from '../../src/verify/reports/campaign.js';
import { Simulation } from '../../src/spacecraft/simulation.js';

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);
const benchWith = (plan) => ({ ...fdirBench, campaign: { ...fdirBench.campaign, ...plan } });
const inject = (at, text) => ({ at: seconds(at), verb: 'inject', text });

function fly(steps, duration, { mission = fdirBench, limits = [] } = {}) {
  const simulation = new Simulation(mission);
  return { simulation, ...flyScenario(simulation, { steps, duration }, limits) };
}

describe('the mix', () => {
  const { faults } = new Simulation(reference).world;
  const { catalogue } = faults;
  const isPermanent = (step) =>
    step.verb === 'inject' &&
    !step.text.includes('until=') &&
    ruleOf(reference.campaign, catalogue.get(nameOf(step))).lasts !== undefined;

  test('leaves out no fault, and draws arguments that each takes', () => {
    const campaign = new Campaign(reference);
    const steps = seeds(3000).flatMap((seed) => campaign.scenarioOf(seed).steps);
    const drawn = new Set(steps.map(nameOf));
    expect([...catalogue.keys()].filter((name) => !drawn.has(name))).toEqual([]);
    for (const { verb, text } of steps.slice(0, 2000)) if (verb === 'inject') faults.parse(text);
  });

  test.each([undefined, 0, 3])('with mostPermanent %s, has that many at most', (mostPermanent) => {
    const campaign = new Campaign(reference, { mostPermanent });
    const counts = seeds(60).map(
      (seed) => campaign.scenarioOf(seed).steps.filter(isPermanent).length,
    );
    expect(Math.max(...counts)).toBe(mostPermanent ?? 1);
  });

  test('needs no plan: it sends what only asks, and tries ping', () => {
    const campaign = new Campaign({ ...fdirBench, campaign: undefined });
    const steps = seeds(40).flatMap((seed) => campaign.scenarioOf(seed).steps);
    const sent = steps.filter(({ verb }) => verb === 'send').map(nameOf);
    expect(sent.length).toBeGreaterThan(10);
    expect(sent.filter((name) => !/^obc\.(report|ping|list)/.test(name))).toEqual([]);
    expect(campaign.invariants.map(({ name }) => name)).toContain('takes-commands');
  });

  test.each([
    [{ faults: { 'senser1.drift': {} } }, 'did you mean "sensor1.drift"'],
    [{ faults: { '*.drift': { args: { rat: [0, 1] } } } }, 'did you mean "rate"'],
    [{ commands: ['restartSensr'] }, 'did you mean "restartSensor"'],
    [{ limits: [{ after: ['obc.dead'], breaks: ['takes-comands'] }] }, 'unknown invariant'],
  ])('the plan %j is refused', (plan, message) => {
    expect(() => new Campaign(benchWith(plan))).toThrow(message);
  });
});

describe('liveness', () => {
  test('waits for the end of an outage, and no longer', () => {
    const cut = inject(10, 'umbilical.cut until=50s');
    expect(fly([cut], seconds(100)).violation).toBeUndefined();
    expect(fly([cut, inject(20, 'obc.dead')], seconds(100)).violation.at).toBe(seconds(65.1));
  });

  test('is not excused for ever by a stream of faults', () => {
    const stream = seeds(400).map((count) => inject(10 + 3 * count, 'flash.upset'));
    const { violation } = fly([inject(10, 'obc.dead'), ...stream], minutes(21));
    expect(violation.at).toBeLessThan(minutes(11));
  });

  test('is judged though the run ends before its time is up', () => {
    expect(fly([inject(10, 'obc.dead')], seconds(14)).violation.at).toBe(seconds(15.1));
  });
});

test('a waiver allows only the invariants that it names, and only after its faults', () => {
  const waiver = { after: ['obc.d* + flash.dead'], breaks: ['reports-temperature'], why: '' };
  const [obc, flash] = [inject(10, 'obc.dead'), inject(5, 'flash.dead')];
  const broken = (...steps) => fly(steps, minutes(2), { limits: [waiver] }).violation.invariant;
  expect([broken(obc), broken(flash, obc)]).toEqual(['reports-temperature', 'takes-commands']);
});

test('a waiver on early steps does not allow later ones', () => {
  const limits = [{ after: ['obc.dead'], before: seconds(4), breaks: ['reports-temperature'] }];
  const broken = (at) => fly([inject(at, 'obc.dead')], minutes(2), { limits }).violation.invariant;
  expect([broken(3), broken(4)]).toEqual(['takes-commands', 'reports-temperature']);
});

test('a bystander is shrunk away, though another invariant of liveness then breaks first', () => {
  const campaign = new Campaign(fdirBench, { monitors: 'published' });
  const steps = [inject(3, 'sensor2.hang'), inject(10, 'sensor1.offset by=-40')];
  const drawn = { ...campaign.scenarioOf(1), duration: seconds(20), steps };
  campaign.scenarioOf = () => drawn;
  expect(campaign.violationOf(1).invariant).toBe('reports-temperature');
  expect(campaign.run(1).finding.scenario).toMatchObject({
    breaks: 'survives-single-failure',
    steps: [steps[1]],
  });
});

test('an error in flight code, or in a model, is a failure', () => {
  const failing = (onStart) => ({
    ...fdirBench,
    build(world, setup) {
      const part = world.addPart({ name: 'odd', kind: 'device', about: '' });
      part.addFault('bug', { about: '', momentary: true, onStart: () => onStart(world) });
      return fdirBench.build(world, setup);
    },
  });
  const violationOf = (onStart) =>
    fly([inject(5, 'odd.bug')], seconds(10), { mission: failing(onStart) }).violation;
  const breakClock = (world) => (world.clocks.get('obc').now = undefined);
  expect(violationOf(() => null.x)).toMatchObject({ invariant: 'simulator-runs', at: seconds(5) });
  expect(violationOf(breakClock).invariant).toBe('never-throws');
});

test('shrinking keeps just the steps that matter, as early and as round as they can be', () => {
  const steps = seeds(20).map((count) => inject(count * 77.123, `part${count}.fault by=12.345`));
  const fails = ({ steps }) => {
    const [first, second] = ['part4.', 'part17.'].map((name) =>
      steps.find(({ text }) => text.startsWith(name)),
    );
    return first && second && second.at - first.at > seconds(30);
  };
  const scenario = { isCommissioned: false, duration: minutes(30), steps };
  expect(shrink(scenario, (each) => (fails(each) ? each : undefined))).toMatchObject({
    isCommissioned: true,
    steps: [inject(10, 'part4.fault by=10'), inject(70, 'part17.fault by=10')],
  });
});

describe('a user’s own invariant', () => {
  const invariants = ({ world }) => [
    {
      name: '<b>one-boot</b>',
      about: 'It never resets',
      recoveryTime: 0,
      check: () => (world.truth.get('obc.boots').read() > 1 ? '<script>again' : undefined),
    },
  ];
  const campaign = new Campaign(benchWith({ invariants, limits: [] }), {
    duration: seconds(20),
    only: ['obc.reset', 'sensor1.hang'],
  });
  const results = seeds(6).map((seed) => campaign.run(seed));
  function tallyOf(list) {
    const tally = new Tally(campaign);
    for (const result of list) tally.add(result);
    return tally;
  }

  test('is judged, and its failures are grouped by cause', () => {
    expect(tallyOf(results).causes).toMatchObject([{ name: '<b>one-boot</b> after obc.reset' }]);
  });

  test('gives the same report in whatever order the runs come, with its text as text', () => {
    const [forward, backward] = [tallyOf(results), tallyOf(results.toReversed())];
    const page = campaignReport(forward, String);
    expect(campaignReport(backward, String)).toBe(page);
    expect(campaignJson(backward, String)).toEqual(campaignJson(forward, String));
    expect(page).toContain('&#60;script&#62;again');
    expect(page).not.toMatch(/<script|<b>/);
  });

  test('the tally tells what was reached from what was not', () => {
    const { faults, monitors, actions } = tallyOf(results).neverReached;
    const missed = [...faults, ...monitors, ...actions];
    for (const name of ['sensor1.hang', '0 t1Status', 'restartSensor sensor=1'])
      expect(missed).not.toContain(name);
    for (const name of ['sensor2.hang', '1 t2Status', 'restartSensor sensor=2'])
      expect(missed).toContain(name);
  });
});
