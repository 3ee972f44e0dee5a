import { expect, test } from 'vitest';
import { minutes, seconds } from '../../src/core/time.js';
import { blockCountOf, selectBlocks } from '../../src/hal/memory.js';
import { fdirBench, reference } from '../../src/missions/index.js';
import { Campaign } from '../../src/verify/campaign/campaign.js';
import { withPorts } from '../support/declared.js';

// Each safeguard is taken out from outside: flight code gets another board, or a shorter sheet.

const benchOn = (change) => withPorts(fdirBench, 'obc', change);
const referenceOn = (node, change) => withPorts(reference, node, change);

function withoutMonitors(mission, ...ids) {
  const [[name, text]] = Object.entries(mission.monitorSheets);
  const rows = text.split('\n').filter((row) => !ids.includes(parseInt(row)));
  return { ...mission, monitorSheets: { [name]: rows.join('\n') } };
}

function alwaysFed({ watchdog }, world) {
  world.timeline.every(seconds(1), () => watchdog.feed());
  return {};
}

/** The three copies of the critical state are one and the same block. */
function oneCopy({ fram }) {
  const blocks = Array.from({ length: blockCountOf(fram) }, (_, block) => (block < 3 ? 0 : block));
  return { fram: selectBlocks(fram, blocks) };
}

/** No failure of an image is told, so none is ever given up. */
const failuresHidden = ({ sandbox }) => ({
  sandbox: {
    load(...args) {
      const loaded = sandbox.load(...args);
      const call = (...given) => ({ value: 0, ...loaded.value.call(...given), ok: true });
      return { ok: true, value: { call, end: () => loaded.value.end() } };
    },
  },
});

const opensWith =
  (open) =>
  ({ radios }, world) => ({
    radios: { ...radios, key: { open: (sealed) => open(radios.key.open(sealed), sealed, world) } },
  });

const alwaysFresh = opensWith(
  (envelope, _, world) => envelope && { ...envelope, counter: world.now },
);

const alwaysTrusted = opensWith(
  (envelope, sealed, world) =>
    envelope ?? { sender: 1, counter: world.now, content: sealed.subarray(8, -16) },
);

const neverCycled = ({ sensor1, sensor2 }) => {
  const stuck = (ports) => ({
    ...ports,
    power: { ...ports.power, set: () => ports.power.set(true) },
  });
  return { sensor1: stuck(sensor1), sensor2: stuck(sensor2) };
};

/** What it is, the mission without it, the faults that bear on it, and the invariant that it keeps. */
const SAFEGUARDS = [
  ['the watchdog', benchOn(alwaysFed), ['obc.*'], 'reports-temperature'],
  [
    'the vote among sensors',
    withoutMonitors(fdirBench, 8, 9, 10, 11, 13),
    ['sensor*'],
    /reports|survives/,
  ],
  ['power cycles of a sensor', benchOn(neverCycled), ['sensor*', 'switch*'], /reports|survives/],
  [
    'the retry of a disabled sensor',
    withoutMonitors(fdirBench, 15, 16),
    ['i2c*'],
    'reports-temperature',
  ],
  ['firmware rollback', benchOn(failuresHidden), ['upload-*', 'obc.reset'], 'reports-temperature'],
  ['the OBC’s heartbeat', withoutMonitors(reference, 200), ['obc-a*'], 'has-a-master'],
  [
    'the spare CAN bus',
    referenceOn('eps', ({ can }) => ({ can: [can[0], can[0]] })),
    ['can-a.open', 'can-a.stuck-dominant'],
    /takes-commands|has-a-master|keeps-time/,
  ],
  [
    'the sharing of time',
    referenceOn('eps', ({ realTimeClock }) => ({ realTimeClock: { ...realTimeClock, set() {} } })),
    ['eps.clock-*'],
    'keeps-time',
  ],
  ['authentication', referenceOn('comms', alwaysTrusted), ['intruder.*'], 'obeys-no-intruder'],
  ['the replay check', referenceOn('comms', alwaysFresh), ['intruder.*'], 'obeys-no-intruder'],
  [
    'the vote among stored copies',
    referenceOn('comms', oneCopy),
    ['comms-fram.data-upset', 'comms.reset', 'comms.stopTransmitting'],
    'stays-silent',
  ],
];

const MOST_RUNS = 150;

test.each(SAFEGUARDS)('a campaign catches the lack of %s', (_, mission, only, invariant) => {
  const options = { only, duration: minutes(1) };
  const lacking = new Campaign(mission, options);
  const whole = new Campaign(mission.name === reference.name ? reference : fdirBench, options);
  let [seed, violation] = [0, undefined];
  while (!violation && seed < MOST_RUNS) violation = lacking.violationOf(++seed);
  expect(violation?.invariant).toMatch(invariant);
  expect(whole.violationOf(seed)).toBeUndefined();
});
