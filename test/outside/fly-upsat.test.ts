import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { formatDuration, hours, minutes, seconds } from '../../src/core/time.js';
import { formatUtc, parseUtc } from '../../src/core/utc.js';
import { parseWodFrame } from '../../src/upsat-bus/dialect/wod-frame.js';
import { kiss } from '../../src/protocol/framing/kiss.js';
import { parseAx25 } from '../../src/protocol/radio/ax25.js';
import { cable } from '../support/cables.js';
import { temporaryFolder, until } from '../support/cli.js';
import { startFlying, startServing } from '../support/flying.js';
import { BEFORE_A_PASS } from '../support/upsat-data.js';

const BOARD = readFileSync(new URL('../../examples/linux/upsat-obc.yaml', import.meta.url), 'utf8');
const [START, SKIP] = [BEFORE_A_PASS.start, minutes(13)];
const DUE = START + hours(24);
const LINES = ['umbilical', 'eps-uart', 'adcs-uart', 'comms-uart'];

/** The frames of whole-orbit data that the simulated station hears from now on. */
async function listenForBeacons(rest) {
  const [, port] = await rest.waitFor(/radio on kiss:\/\/127\.0\.0\.1:(\d+)/);
  const beacons = [];
  const deframer = kiss.deframer(1024, {
    frame: (frame) => beacons.push(parseWodFrame(parseAx25(frame).info)),
    damage: expect.fail,
  });
  const socket = connect(Number(port), '127.0.0.1').on('data', (bytes) => deframer.push(bytes));
  onTestFinished(() => void socket.destroy());
  return beacons;
}

async function wireUp() {
  const folder = temporaryFolder();
  const cables = {};
  for (const name of LINES) cables[name] = await cable(folder, name);
  const rest = await startServing([
    ...['run', 'upsat', '--commissioned', '--without', 'obc'],
    ...['--start', formatUtc(START), '--skip', formatDuration(SKIP)],
    ...LINES.flatMap((name) => ['--link', `${name}=serial://${cables[name].ends[1]}`]),
    ...['--link', 'radio=kiss://127.0.0.1:0'],
  ]);
  const obc = startFlying(folder, 'upsat', `${BOARD}watchdog: { timeout: 10 s, startup: 2 min }`);
  return { cables, obc, rest, beacons: await listenForBeacons(rest) };
}

test(
  'UPSat’s OBC flies as a process among its simulated nodes, through a pulled cable, kill -9 and a freeze',
  { timeout: 360_000 },
  async () => {
    const { cables, obc, rest, beacons } = await wireUp();
    const { client, reach } = rest;
    // One at a time, since a reply in this dialect does not name its command.
    async function ask(name, args) {
      const entry = await rest.send(name, args);
      expect(entry).toMatchObject({ status: 'completed' });
      return entry.replies[0]?.values;
    }
    const scheduled = async () => (await ask('reportSchedule')).slots.filter((one) => one.isUsed);
    const entry = async (store, file) =>
      (await ask('downloadFiles', { store, file, count: 1 })).files;

    for (const node of ['obc', 'eps', 'adcs', 'comms']) await reach(`${node}.ping`);
    await ask('obc.setTime', { time: formatUtc(START + SKIP) });
    await ask('scheduleCommand', { at: formatUtc(DUE), command: 'adcs.ping' });
    const schedule = await scheduled();
    expect(schedule).toMatchObject([{ node: 'adcs' }]);

    // The battery's voltage has to go from the EPS through the OBC to COMMS, and over the air.
    await until(async () => (await client.get('/parameters'))['eps.batteryVolts']?.value > 11);
    await client.post('/clock', { speed: 10 });
    await until(() => beacons.some((each) => each?.sets[0].batteryVolts > 11));
    await client.post('/clock', { speed: 1 });

    await cables['eps-uart'].unplug();
    for (const end of [obc, rest]) await end.waitFor(/eps-uart: \S+ is lost/);
    await reach('comms.ping');
    await cables['eps-uart'].plug();
    await reach('eps.ping');
    expect(obc.boots()).toHaveLength(1);

    for (const signal of ['SIGKILL', 'SIGSTOP']) {
      const { files } = (await ask('reportCatalogue')).events;
      const logs = async () => [
        await entry('events', 1),
        await entry('events', files),
        await entry('wod', 1),
      ];
      const before = await logs();
      const { number, processId } = obc.boots().at(-1);
      process.kill(processId, signal);
      await obc.boot(number + 1);
      await reach('obc.ping');
      expect(await scheduled()).toEqual(schedule);
      expect(await logs()).toEqual(before);
      await until(async () => (await ask('reportCatalogue')).events.files > files);
      const { time } = await ask('obc.reportTime');
      expect(Math.abs(parseUtc(time) - (START + SKIP))).toBeLessThan(minutes(20));
    }
    expect(obc.boots().map(({ cause }) => cause)).toEqual(['power-on', 'external', 'watchdog']);

    const pongs = async () => (await client.get('/packets?node=adcs&search=pong')).length;
    const pongsBefore = await pongs();
    await ask('obc.setTime', { time: formatUtc(DUE - seconds(1)) });
    await until(async () => (await pongs()) > pongsBefore);
    expect(await scheduled()).toEqual([]);
  },
);
