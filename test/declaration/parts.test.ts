import { describe, expect, test } from 'vitest';
import { fact, serve } from '../../src/flight/index.js';
import {
  definePart,
  defineSpacecraft,
  f32,
  minutes,
  ms,
  record,
  reference,
  seconds,
  simulate,
  sleep,
  text,
  u8,
  u32,
} from '../../src/index.js';
import * as parts from '../../src/parts/index.js';
import { command, defineService, report } from '../../src/protocol/index.js';
import { verify } from '../../src/verify/index.js';
import { onABench, twoUnit } from '../support/declared.js';

const { node } = parts;
const commissioned = async (mission, options) => {
  const sat = await simulate(mission, { isCommissioned: true, ...options });
  sat.run('1min');
  return sat;
};
const failed = (mission) =>
  verify(mission, { watch: minutes(1) })
    .trials.filter(({ verdict }) => verdict !== 'pass')
    .map(({ failure, reasons }) => [failure.mode, ...reasons]);

const allInOne = (changes) =>
  twoUnit({
    buses: undefined,
    onlyNodes: {
      obc: node({
        parts: [
          parts.modes(),
          parts.timeMaster(),
          parts.operations(),
          parts.mppt(),
          parts.loadShedding(),
          parts.deployer(),
          parts.gps(),
          parts.uhfRadio({ baud: 1200 }),
          parts.heaters({ battery: { watts: 1 } }),
        ],
        reportPeriod: seconds(30),
      }),
    },
    ...changes,
  });

describe('the rows that the parts bring', () => {
  const withPartsRows = defineSpacecraft({
    ...reference.declaration,
    monitors: undefined,
    fmea: undefined,
    areSheetsWhole: false,
  });

  test('pass with every part on one satellite, on their own monitors', () => {
    expect(withPartsRows.partFmea.split('\n').length).toBeGreaterThan(30);
    expect(failed(withPartsRows)).toEqual([]);
  });

  test('pass with all on one computer', () => expect(failed(allInOne())).toEqual([]));

  test('fail without those monitors', () => {
    const modes = failed({ ...twoUnit(), partMonitors: undefined }).map(([mode]) => mode);
    expect(modes).toEqual(
      expect.arrayContaining(['The node obc latches up', 'The UHF transceiver hangs']),
    );
  });

  test('give way to a row of the team’s on the same parameter, and to a sheet that is given whole', async () => {
    const own =
      'id,parameter,valid when,interval,repetitions,nominal,event,action\n7,eps.obcSilence,,1 s,1,<= 60,obcSilent,';
    const mission = twoUnit({ monitors: { own } });
    const { monitors, ground } = await simulate(mission);
    const { id } = ground.protocol.dictionaries[1].parameters.get('obcSilence');
    const onIt = monitors.monitors.filter((each) => each.node === 'eps' && each.parameterId === id);
    expect(onIt.map(({ monitorId }) => monitorId)).toEqual([7]);
    expect(monitors.monitors.length).toBeGreaterThan(10);
    const whole = await simulate(twoUnit({ monitors: { own }, areSheetsWhole: true }));
    expect(whole.monitors.monitors).toHaveLength(1);
  });
});

test.each([
  ['three nodes', twoUnit],
  ['one CAN bus', () => twoUnit({ buses: { can: parts.can() } })],
  ['one computer', allInOne],
])(
  'with %s it keeps the silence, deploys, and brings its stored telemetry down',
  async (_, declare) => {
    const sat = await simulate(declare(), { isRadioOnly: true });
    let stored = 0;
    sat.station.stored.subscribe(() => stored++);
    sat.run('29min');
    expect([sat.spacecraft.mode(), sat.truth('uhf.framesSent')]).toEqual(['launch', 0]);
    expect(sat.runUntil(() => stored > 20, '1d')).toBe(true);
    expect([sat.spacecraft.mode(), sat.violations, sat.resets]).toEqual(['nominal', [], []]);
  },
);

test('a cold spare is one word, and takes over from a dead computer', async () => {
  const obc = (spare) => node({ spare, parts: [parts.modes(), parts.timeMaster()] });
  const answers = async (spare, fault) => {
    const sat = await commissioned(twoUnit({ nodes: { obc: obc(spare) } }));
    sat.inject(fault);
    sat.run('1min');
    return sat.ground.send('obc.ping').completed;
  };
  expect([await answers(undefined, 'obc.dead'), await answers('cold', 'obc-a.dead')]).toEqual([
    false,
    true,
  ]);
});

test('a second station adds its passes', async () => {
  const heard = async (...stations) => {
    const sat = await commissioned(
      twoUnit({ stations: stations.map((each) => parts.station(each)) }),
    );
    let passes = 0;
    sat.station.modem.acquired.subscribe(() => passes++);
    sat.run('6h');
    return passes;
  };
  const north = { name: 'Svalbard', latitudeDeg: 78.2, longitudeDeg: 15.4 };
  const south = { name: 'Troll', latitudeDeg: -72, longitudeDeg: 2.5 };
  const [first, second] = [await heard(north), await heard(south)];
  expect(Math.min(first, second)).toBeGreaterThan(0);
  expect(await heard(north, south)).toBe(first + second);
});

test('chips from tables read the spacecraft’s truth, and a flash keeps what it is given', async () => {
  const seen = {};
  const camera = node({
    devices: {
      imu: parts.spiDevice(parts.mpu6000),
      store: parts.spiFlash(parts.w25q128jv, { select: 1 }),
      meter: parts.i2cDevice(parts.ina219({ shuntOhms: 0.1 })),
    },
    boot({ imu, store, meter }, running) {
      for (const { power } of [imu, store, meter]) power.set(true);
      function* work() {
        yield* sleep(ms(200));
        yield* imu.write('sleep', 0);
        yield* sleep(seconds(50));
        seen.rates = Object.values(yield* imu.measureAll(['rateX', 'rateY', 'rateZ']));
        seen.volts = yield* meter.measure('voltage');
        yield* store.program(5, Uint8Array.of(42));
        seen.byte = yield* store.read(5, 1);
      }
      running.spawn({ name: 'work', deadline: Infinity }, work());
    },
  });
  const sat = await simulate(twoUnit({ nodes: { camera } }), { isCommissioned: true });
  sat.inject('body.tumble rate=8');
  sat.run('51s');
  expect(Math.abs(Math.hypot(...seen.rates) - sat.truth('body.rate'))).toBeLessThan(0.3);
  expect(seen.volts).toBeCloseTo(sat.spacecraft.orbit.battery.volts, 1);
  expect([...seen.byte]).toEqual([42]);
  expect(sat.truth('load.camera')).toBeGreaterThan(0.16);
});

test('two nodes share a UART, a fact crosses the bus, and state outlasts a power cycle', async () => {
  const line = parts.uart({ baud: 9600 });
  const BOOTS = fact('cameraBoots', u32);
  const camera = node({
    devices: { line },
    shares: [BOOTS],
    state: { layout: record({ boots: u32 }), initial: { boots: 0 } },
    boot(board, running) {
      const { state, status } = running;
      running.spawn({ name: 'count' }, state.set({ boots: state.value.boots + 1 }));
      status.share(BOOTS, () => state.value.boots);
      running.onBeat(() => void board.line.write(Uint8Array.of(77)));
    },
  });
  const logger = node({
    devices: { line },
    dictionary: { parameters: { byte: { type: u8, about: '' }, boots: { type: f32, about: '' } } },
    boot(board, running) {
      board.line.onReceive(([byte]) => running.parameters.byte.set(byte));
      running.onBeat(() => running.parameters.boots.set(running.status.fresh(BOOTS) ?? NaN));
    },
  });
  const sat = await commissioned(twoUnit({ nodes: { camera, logger } }));
  sat.ground.send('eps.powerCycle', { channel: 'camera' });
  sat.run('20s');
  expect([sat.ground.value('logger.byte'), sat.ground.value('logger.boots')]).toEqual([77, 2]);
});

test('a service of one’s own is listed once', async () => {
  const echo = defineService({
    type: 200,
    name: 'echo',
    messages: ({ count }) => ({
      echo: command(1, 'Send text back', { text: text(count) }),
      echoed: report(2, 'The text', { text: text(count) }),
    }),
  });
  const services = [
    serve(echo, (messages) => ({
      echo: (values, request) => request.reply(messages.echoed, values),
    })),
  ];
  const sat = await commissioned(onABench({ services }));
  expect(sat.ground.send('echo', { text: 'hi' }).replies.map(({ values }) => values)).toEqual([
    { text: 'hi' },
  ]);
});

test('a pinned id stays when a part is added', () => {
  const idOf = (list, ids) =>
    twoUnit({
      nodes: { eps: node({ parts: list, ids }) },
    }).nodes[1].profile.dictionary.parameters.get('waited').id;
  const waited = idOf([parts.deployer()]);
  const more = [parts.mppt(), parts.deployer()];
  expect(idOf(more)).not.toBe(waited);
  expect(idOf(more, { parameters: { waited } })).toBe(waited);
});

test('the order of the parts moves nothing in memory', async () => {
  const keeping = (name, value) =>
    definePart({ name, state: { layout: record({ [name]: u8 }), initial: { [name]: value } } });
  const stored = async (list) => {
    const boot = (_, running) => running.spawn({ name: 'save' }, running.state.set({}));
    const sat = await commissioned(onABench({ parts: list, boot }));
    return [...sat.world.memories.get('obc-fram').read(0, 2)];
  };
  const list = [keeping('one', 1), keeping('two', 2)];
  expect([await stored(list), await stored(list.toReversed())]).toEqual([
    [1, 2],
    [1, 2],
  ]);
});

test('a clock that jumps just before a reset is waived only where no other clock is its witness', () => {
  const isWaived = ({ campaign }) =>
    campaign.limits.some(({ after }) => after.includes('obc.clock-jump + obc.out-of-memory'));
  expect(isWaived(onABench({ parts: [parts.timeMaster()] }))).toBe(true);
  expect(isWaived(twoUnit())).toBe(false);
});
