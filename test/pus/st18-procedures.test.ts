import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { toHex } from '../../src/core/bytes.js';
import { u8 } from '../../src/core/layout/index.js';
import { serveEvents } from '../../src/flight/pus/services/st05-events.js';
import { serveFunctions } from '../../src/flight/pus/services/st08-functions.js';
import { serveTest } from '../../src/flight/pus/services/st17-test.js';
import { serveProcedures } from '../../src/flight/pus/services/st18-procedures.js';
import { serveParameters } from '../../src/flight/pus/services/st20-parameters.js';
import { benchDictionary as bench } from '../support/declared.js';
import { simulatedSandbox } from '../../src/host/sandbox.js';
import { eventService } from '../../src/protocol/pus/services/st05-events.js';
import { functionService } from '../../src/protocol/pus/services/st08-functions.js';
import { testService } from '../../src/protocol/pus/services/st17-test.js';
import { procedureService } from '../../src/protocol/pus/services/st18-procedures.js';
import { parameterService } from '../../src/protocol/pus/services/st20-parameters.js';
import { fileRig } from '../support/files.js';
import { sendMutated } from '../support/mutation.js';
import { ask, refusals, sendData, valuesOf } from '../support/rig.js';

const dictionary = {
  parameters: { level: { id: 1, type: u8, about: '', writable: true, initial: 7 } },
  events: { rang: { id: 1, severity: 'info', about: '', data: { times: u8 } } },
  functions: {
    ring: { about: '', args: { times: u8 } },
    refuse: { about: '' },
    dawdle: { about: '' },
  },
};
const P = { procedure: 'p' };
const main = (body) => `export function* main(args) { ${body} }`;
const THREE_STEPS = main(
  `for (const n of [1, 2, 3]) { yield step(n, 'part ' + n); yield sleep('1s'); log('did', n); }`,
);

async function start(body, seed = 1) {
  const made = await fileRig({
    seed,
    dictionary,
    services: [procedureService, functionService, testService, parameterService, eventService],
    boot(node, { files, world, life }) {
      node.provide({
        ring: (args) => node.raise('rang', args),
        refuse: () => 'protected',
        *dawdle() {
          yield 3_000_000;
        },
      });
      const procedures = serveProcedures({ sandbox: simulatedSandbox(world, 'obc', life), files });
      return [procedures, serveFunctions(), serveTest(), serveParameters(), serveEvents()];
    },
  });
  const { sat, heard } = made;
  if (body) ask(sat, 'loadProcedure', { ...P, source: body });
  const traces = () => valuesOf(heard, 'procedureTrace');
  return {
    ...made,
    traces,
    course: () => traces().map(({ happening, step }) => `${happening} ${step}`),
    logs: () => valuesOf(heard, 'log').map(({ text }) => text),
    states: () => ask(sat, 'reportProcedures')[0].procedures.map(({ state }) => state),
  };
}

/** Runs a body to its end, and gives its last trace. */
async function outcomeOf(body, duration = '2s') {
  const made = await start(main(body));
  ask(made.sat, 'activateProcedure', P);
  made.sat.run(duration);
  return { ...made, ...made.traces().at(-1) };
}

test('a procedure reads NaN, not the last value, of an integer whose chip is silent', async () => {
  const { sat, node, logs } = await start(main(`log(String(read('level')));`));
  node().parameters.level.isStale = true;
  ask(sat, 'activateProcedure', P);
  sat.run('1s');
  expect(logs()).toEqual([expect.stringMatching(/NaN$/)]);
});

describe('loading', () => {
  test('TC[18,1] TC[18,8] TM[18,9] as literal bytes', async () => {
    const { sat } = await start();
    const name = '70' + '00'.repeat(23);
    const source = toHex(new TextEncoder().encode('export function*main(){}'));
    expect(sendData(sat, 18, 1, `${name} 0018 ${source}`).failures).toEqual([]);
    // The checksum is from Python's binascii.crc_hqx(source, 0xffff).
    expect(sendData(sat, 18, 8, '').replies).toEqual([`0001${name}439700`]);
    expect(sendData(sat, 18, 8, '00').failures).toEqual(['length']);
  });

  test('TC[18,1] refuses what cannot run, and says why in TM[18,128]', async () => {
    const { sat, traces, states } = await start(main(''));
    const load = (source) => refusals(sat, 'loadProcedure', { procedure: 'q', source });
    expect(refusals(sat, 'loadProcedure', { ...P, source: main('') })).toEqual(['duplicate']);
    for (const source of ['\nlet = = 1', 'let a', `send('ping');${main('')}`, 'for (;;);'])
      expect(load(source)).toEqual(['bad-data']);
    expect(traces().map(({ detail }) => detail)).toEqual([
      expect.stringMatching(/SyntaxError.* q:2/),
      'it must "export function* main"',
      expect.stringMatching(/only once main runs/),
      expect.stringMatching(/100000 steps/),
    ]);
    expect(states()).toEqual(['inactive']);
  });

  test('TC[18,1] is refused beyond 16, and TC[18,3] beyond 4', async () => {
    const { sat, states } = await start(THREE_STEPS);
    for (let n = 1; n < 16; n++) ask(sat, 'loadProcedure', { procedure: n, source: THREE_STEPS });
    expect(refusals(sat, 'loadProcedure', { procedure: 'q', source: THREE_STEPS })).toEqual([
      'full',
    ]);
    for (const procedure of [1, 2, 3, 4]) ask(sat, 'activateProcedure', { procedure });
    expect(refusals(sat, 'activateProcedure', P)).toEqual(['busy']);
    expect(states().filter((state) => state === 'running')).toHaveLength(4);
  });

  test('TC[18,2] unloads only an inactive procedure, and TC[18,3] starts only one', async () => {
    const { sat, states } = await start(THREE_STEPS);
    expect(refusals(sat, 'activateProcedure', { ...P, args: '[1]' })).toEqual(['bad-data']);
    ask(sat, 'activateProcedure', P);
    expect(refusals(sat, 'activateProcedure', P)).toEqual(['wrong-state']);
    expect(refusals(sat, 'unloadProcedure', P)).toEqual(['wrong-state']);
    expect(states()).toEqual(['running']);
    sat.run('4s');
    ask(sat, 'unloadProcedure', P);
    expect(states()).toEqual([]);
  });

  test('TC[18,13] loads from a file, and TC[18,19] also runs and unloads', async () => {
    const { sat, put, logs, states } = await start();
    put('/a.js', `\ufeff${main(`log(args.word);\r\nyield sleep('1s')`)}`);
    put('/long.js', main(' '.repeat(33_000)));
    put('/utf16.js', Uint8Array.of(0xff, 0xfe, 0x61, 0));
    for (const [name, failure] of [
      ['b', 'unknown-id'],
      ['*', 'bad-data'],
      ['long.js', 'full'],
      ['utf16.js', 'bad-data'],
    ])
      expect(refusals(sat, 'loadProcedureFile', { ...P, name })).toEqual([failure]);
    expect(refusals(sat, 'runProcedureFile', { ...P, name: 'a.js', args: '{' })).toEqual([
      'bad-data',
    ]);
    expect(states()).toEqual([]);
    ask(sat, 'loadProcedureFile', { ...P, name: 'a.js' });
    expect(refusals(sat, 'runProcedureFile', { ...P, name: 'a.js' })).toEqual(['duplicate']);
    ask(sat, 'runProcedureFile', { procedure: 'q', name: 'a.js', args: '{"word":"hi"}' });
    expect(states()).toEqual(['inactive', 'running']);
    sat.run('2s');
    expect([logs(), states()]).toEqual([['q: hi'], ['inactive']]);
  });

  test('TC[18,22] aborts and unloads all, and TC[18,21] allows loading again', async () => {
    const { sat, states, course } = await start(THREE_STEPS);
    expect(refusals(sat, 'startProcedureEngine')).toEqual(['wrong-state']);
    ask(sat, 'activateProcedure', P);
    ask(sat, 'stopProcedureEngine');
    expect([states(), course().at(-1)]).toEqual([[], 'aborted 1']);
    expect(refusals(sat, 'stopProcedureEngine')).toEqual(['wrong-state']);
    expect(refusals(sat, 'loadProcedure', { ...P, source: THREE_STEPS })).toEqual(['wrong-state']);
    ask(sat, 'startProcedureEngine');
    ask(sat, 'loadProcedure', { ...P, source: THREE_STEPS });
  });
});

describe('control', () => {
  test.each([
    [0, ['p: did 1']],
    [2, ['p: did 1', 'p: did 2']],
  ])('TC[18,4] stops at the end of step %i', async (step, done) => {
    const { sat, logs, course } = await start(THREE_STEPS);
    expect(refusals(sat, 'stopProcedure', P)).toEqual(['wrong-state']);
    ask(sat, 'activateProcedure', P);
    ask(sat, 'stopProcedure', { ...P, step });
    sat.run('5s');
    expect([logs(), course()]).toEqual([done, ['started 0', `stopped ${done.length}`]]);
  });

  test('TC[18,20] stops, and then unloads', async () => {
    const { sat, logs, states } = await start(THREE_STEPS);
    expect(refusals(sat, 'stopAndUnloadProcedure', { procedure: 'q' })).toEqual(['unknown-id']);
    ask(sat, 'activateProcedure', P);
    ask(sat, 'stopAndUnloadProcedure', P);
    expect(states()).toEqual(['running']);
    sat.run('5s');
    expect([logs(), states()]).toEqual([['p: did 1'], []]);
  });

  test('TC[18,5] holds after a step, and TC[18,6] lets go', async () => {
    const { sat, logs, states } = await start(THREE_STEPS);
    ask(sat, 'activateProcedure', P);
    expect(refusals(sat, 'resumeProcedure', P)).toEqual(['wrong-state']);
    ask(sat, 'suspendProcedure', { ...P, step: 2 });
    sat.run('1min');
    expect(refusals(sat, 'suspendProcedure', P)).toEqual(['wrong-state']);
    expect([logs().length, states()]).toEqual([2, ['held']]);
    ask(sat, 'resumeProcedure', P);
    sat.run('2s');
    expect([logs().length, states()]).toEqual([3, ['inactive']]);
  });

  test('TC[18,14] and TC[18,15] run one step each, and a held procedure stops at once', async () => {
    const { sat, logs, states } = await start(THREE_STEPS);
    ask(sat, 'activateProcedureStep', P);
    expect(refusals(sat, 'activateProcedureStep', P)).toEqual(['wrong-state']);
    expect(refusals(sat, 'resumeProcedureStep', P)).toEqual(['wrong-state']);
    sat.run('5s');
    expect([logs().length, states()]).toEqual([1, ['held']]);
    ask(sat, 'resumeProcedureStep', P);
    sat.run('5s');
    expect([logs().length, states()]).toEqual([2, ['held']]);
    ask(sat, 'stopProcedure', P);
    expect(states()).toEqual(['inactive']);
  });

  test('TC[18,12] aborts in the middle of a step, and TC[18,17] aborts all with TM[18,18]', async () => {
    const { sat, logs } = await start(THREE_STEPS);
    ask(sat, 'loadProcedure', { procedure: 'q', source: THREE_STEPS });
    for (const procedure of ['p', 'q']) ask(sat, 'activateProcedure', { procedure });
    ask(sat, 'abortProcedure', P);
    expect(refusals(sat, 'abortProcedure', P)).toEqual(['wrong-state']);
    expect(sendData(sat, 18, 17, '00').failures).toEqual(['length']);
    expect(ask(sat, 'abortAllProcedures')).toEqual([{ procedures: ['q'] }]);
    sat.run('5s');
    expect(logs()).toEqual([]);
  });

  test('an aborted procedure gives back all that it took', async () => {
    const { sat, node } = await start(main(`yield send('dawdle'); yield receive()`));
    for (let round = 0; round < 40; round++) {
      ask(sat, 'activateProcedure', P);
      sat.run(round % 2 ? '1s' : '4s');
      ask(sat, 'abortProcedure', P);
    }
    expect(node().parameters.taskErrors.get()).toBe(0);
  });

  test('TC[18,7] passes values in order, up to eight', async () => {
    const { sat, logs } = await start(
      main(`yield sleep('1s'); for (let v; (v = yield receive('1s')); ) log(v.n); log('none')`),
    );
    const pass = (n) => refusals(sat, 'passToProcedure', { ...P, values: `{"n":${n}}` });
    expect(pass(0)).toEqual(['wrong-state']);
    ask(sat, 'activateProcedure', P);
    expect([1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap(pass)).toEqual(['full']);
    sat.run('3s');
    expect(logs().join('').replaceAll('p: ', '')).toBe('12345678none');
  });

  test('TC[18,16] sets how much is traced', async () => {
    const { sat, traces } = await start(THREE_STEPS);
    const set = (level) => refusals(sat, 'setProcedureLevels', { levels: [{ ...P, level }] });
    expect(set('step')).toEqual(['wrong-state']);
    ask(sat, 'activateProcedure', { ...P, level: 'none' });
    for (const level of ['step', 'detailed', 'procedure']) {
      sat.run(level === 'step' ? '500ms' : '1s');
      expect(set(level)).toEqual([]);
    }
    sat.run('1s');
    expect(traces().map(({ happening, detail }) => `${happening} ${detail}`)).toEqual([
      'step part 2',
      'step part 3',
      'call sleep 1s',
      'completed ',
    ]);
  });
});

describe('the language', () => {
  test('commands take effect, and their replies and failures come back', async () => {
    const { detail } = await outcomeOf(
      `yield send('setParameters', { parameters: [{ parameterId: 'level', value: read('level') + 1 }] });
      const { replies } = yield send('reportParameters', { parameterIds: ['level'] });
      const late = yield send('dawdle', {}, '1s');
      return [replies[0].parameters[0].value, (yield send('refuse')).failure, late.failure, (yield send('dawdle')).ok];`,
      '6s',
    );
    expect(JSON.parse(detail)).toEqual([8, 'protected', 'timeout', true]);
  });

  test('an event that a command caused is not missed, is seen once, and is over with its step', async () => {
    const { detail } = await outcomeOf(
      `yield send('ring', { times: 3 });
      const seen = [yield event(['booted', 'rang']), yield event('rang', '100ms')];
      yield send('ring', { times: 4 });
      yield step(1);
      return [...seen, yield event('rang', '100ms')];`,
    );
    expect(JSON.parse(detail)).toEqual([{ name: 'rang', data: { times: 3 } }, null, null]);
  });

  test('a wait for a date follows the clock, and a wait for a time does not', async () => {
    const { sat, node, logs } = await outcomeOf(
      `yield sleep('5s'); log('slept'); yield until('2027-06-01'); log(now() >= 1811808e6)`,
    );
    const { realTimeClock } = node().board;
    realTimeClock.set(realTimeClock.now() + 3600e6);
    sat.run('1s');
    expect(logs()).toEqual([]);
    sat.run('1min');
    realTimeClock.set(1811808e9);
    sat.run('2s');
    expect(logs()).toEqual(['p: slept', 'p: true']);
  });

  test.each([
    [`\nread('levle')`, /did you mean "level".* at p:2/],
    [`yield send('ring', { times: 300 })`, /ring: .*times.*outside 0 to 255/],
    [`yield sleep(5)`, /not a duration/],
    [`yield step(0)`, /from 1 to 255/],
    [`send('ping')`, /send\(\) needs "yield"/],
    [`sleep('1s'); yield send('ping')`, /sleep\(\) needs "yield"/],
    [`yield (function* () {})()`, /"yield\*"/],
  ])('the mistake %j is named', async (body, message) => {
    const { happening, detail, heard } = await outcomeOf(body);
    expect([happening, valuesOf(heard, 'pong')]).toEqual(['failed', []]);
    expect(detail).toMatch(message);
  });

  test('one seed gives one history, random numbers included', async () => {
    const logsOf = async (seed) => {
      const { sat, logs } = await start(main(`log(Math.random(), now())`), seed);
      ask(sat, 'activateProcedure', P);
      sat.run('1s');
      return [logs(), sat.traceHash];
    };
    expect(await logsOf(1)).toEqual(await logsOf(1));
    expect((await logsOf(2))[0]).not.toEqual((await logsOf(1))[0]);
  });

  test('nothing of the host is in reach', async () => {
    const { detail } = await outcomeOf(
      `return [typeof process, typeof require, typeof fetch, typeof Date, read.constructor('return typeof process')()]`,
    );
    expect(JSON.parse(detail)).toEqual(Array(5).fill('undefined'));
  });
});

describe('a runaway procedure', () => {
  test.each([
    ['an endless loop', `for (;;) try { for (;;); } catch {}`, /steps/],
    ['a slow pattern', `/(a+)+b/.test('a'.repeat(40))`, /steps/],
    [
      'a memory hog',
      `const all = []; for (;;) { all.push(new Uint8Array(99999)); yield; }`,
      /memory/,
    ],
    ['a slow built-in', `Array(2 ** 32 - 1).indexOf(1)`, /steps/],
    ['deep recursion', `const f = () => f() + 1; f()`, /stack/],
    ['a flood of calls', `for (;;) try { read('level') } catch {}`, /200 calls/],
  ])('with %s fails alone', async (_, body, message) => {
    const { sat, happening, detail, states } = await outcomeOf(body, '3s');
    expect([happening, states(), sat.resets]).toEqual(['failed', ['inactive'], []]);
    expect(detail).toMatch(message);
  });

  test('floods of commands and lines are rationed, and the ground still gets through', async () => {
    const { sat, heard, node, logs } = await start();
    const shout = `for (let n = 0; n < 50; n++) log('x'.repeat(500));`;
    for (const [procedure, body] of [
      ['a', `yield send('ping')`],
      ['b', `yield send('ping')`],
      ['c', `${shout} yield`],
      ['d', `yield step(1); yield sleep('0')`],
    ]) {
      ask(sat, 'loadProcedure', { procedure, source: main(`for (;;) { ${body} }`) });
      ask(sat, 'activateProcedure', { procedure, level: 'procedure' });
    }
    sat.run('3s');
    heard.length = 0;
    sat.run('2s');
    expect(valuesOf(heard, 'pong').length).toBeCloseTo(40, -0.7);
    expect(logs().length).toBeCloseTo(40, -0.7);
    const sentAt = sat.now;
    ask(sat, 'abortAllProcedures');
    expect(sat.now - sentAt).toBeLessThan(200_000);
    expect(logs().at(-1)).toMatch(/^c: \d+ lines were dropped/);
    expect(sat.resets).toEqual([]);
    expect(node().parameters.commandsRefused.get()).toBe(0);
  });
});

test('mutated commands of ST[18] cause no error', async () => {
  const made = await start();
  made.put('/a.js', THREE_STEPS);
  const hints = {
    procedure: ['p', 'q'],
    source: [THREE_STEPS],
    repository: ['/'],
    name: ['a.js'],
    args: ['{}'],
    values: ['{}'],
  };
  // With the engine stopped, no other command would get far.
  const only = ({ service, name }) => service === 18 && name !== 'stopProcedureEngine';
  const { problems, completed } = sendMutated(made, { hints, only });
  expect(problems).toEqual([]);
  expect(completed.size).toBeGreaterThan(8);
});

test.each([
  [2, 'it reads 21 °C', 'NOMINAL'],
  [9, 'it is switched off', 'DISABLED'],
])('the example, for a sensor that needs %i restarts', async (needed, detail, status) => {
  const { sat, heard, node, put } = await fileRig({
    dictionary: { parameters: bench.spec.parameters, functions: bench.spec.functions },
    services: [procedureService, functionService, parameterService],
    boot(node, { files, world, life }) {
      let restarts = 0;
      node.parameters.t2.set(21);
      node.provide({
        restartSensor: () =>
          node.parameters.t2Status.set(++restarts < needed ? 'TIMEOUT' : 'NOMINAL'),
      });
      const procedures = serveProcedures({ sandbox: simulatedSandbox(world, 'obc', life), files });
      return [procedures, serveFunctions(), serveParameters()];
    },
  });
  put(
    '/a.js',
    readFileSync(new URL('../../examples/procedures/revive-sensor.js', import.meta.url)),
  );
  ask(sat, 'runProcedureFile', { ...P, name: 'a.js', args: '{"sensor":2}' });
  sat.run('10s');
  expect(valuesOf(heard, 'procedureTrace').at(-1)).toMatchObject({
    happening: 'completed',
    detail,
  });
  expect(node().parameters.t2Status.get()).toBe(status);
});
