import { expect, test } from 'vitest';
import { f32 } from '../../src/core/layout/index.js';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { benchProfile as profile } from '../support/declared.js';
import { fdirBench } from '../../src/missions/index.js';
import { simulate } from '../../src/missions/simulate.js';
import { defineDictionary } from '../../src/protocol/dictionary.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { monitoringService } from '../../src/protocol/pus/services/st12-monitoring.js';
import { startServer } from '../../src/host/server/server.js';
import { askTheSatellite, openConsole } from '../support/browser.js';
import { rig } from '../support/rig.js';
import { serveSimulation } from '../support/server.js';

const VIEWS = ['Overview', 'Telemetry', 'Commands', 'FDIR', 'Faults', 'Packets', 'Events'];

const card = (page, name) => page.getByRole('region', { name, exact: true });
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const field = (page, name) => page.getByLabel(name, { exact: true });

async function show(page, view) {
  await page.getByRole('navigation').getByRole('link', { name: view }).click();
  await page.getByRole('main', { name: view }).locator('.card').first().waitFor();
}

/** The bench, with four more nodes in its dictionary and diagram. They do not fly. */
function crowdedMission() {
  const nodes = ['eps', 'adcs', 'comms', 'payload'];
  const parameters = Object.fromEntries(
    Array.from({ length: 200 }, (_, id) => [`p${id}`, { id, type: f32, about: 'One of many' }]),
  );
  const profiles = nodes.map((name, index) =>
    definePus(defineDictionary({ name, apid: 2 + index, parameters }), {
      services: [monitoringService],
    }),
  );
  return {
    ...fdirBench,
    keyParameters: ['obc.t1', 'obc.t2', 'eps.p1'],
    createProtocol: () => new PusProtocol([profile, ...profiles]),
    build(world, policy) {
      const bench = fdirBench.build(world, policy);
      const add = (name, kind, ...connectedTo) =>
        world.addPart({ name, kind, about: name, connectedTo });
      add('can', 'bus', 'obc', ...nodes);
      for (const node of nodes) {
        add(node, 'node');
        add(`${node}-i2c`, 'bus', node);
        for (const number of [1, 2, 3, 4, 5]) {
          add(`${node}-sw${number}`, 'switch', node);
          add(`${node}-unit${number}`, 'device', `${node}-i2c`, `${node}-sw${number}`);
        }
      }
      return { ...bench, invariants: () => [] };
    },
  };
}

test('the FDIR view only looks, so the fallback ends a loop of resets', async () => {
  const sat = await simulate(fdirBench);
  sat.run('1s');
  const { url, pacer } = await serveSimulation(sat, { paused: true, speed: 3 });
  const { page } = await openConsole(url, 'fdir');
  const check = { type: 'limit', low: -99, high: 10, highEventId: 7 };
  const monitors = [{ monitorId: 12, parameterId: 'tMedian', repetitions: 2, check }];
  const sent = new Set();
  sat.ground.tracker.updates.subscribe(({ origin, command }) => {
    if (origin === 'ground') sent.add(command.type.name);
  });
  await card(page, 'Monitors').getByText('As the sheet has them').waitFor();
  sat.ground.submit('modifyMonitors', { monitors });
  pacer.isPaused = false;
  await expect
    .poll(() => sat.events.map(({ name }) => name), { timeout: 60_000 })
    .toContain('fallbackEntered');
  expect([sat.resets.length, [...sent]]).toEqual([6, ['modifyMonitors']]);
});

test('a newcomer kills sensor 1, sees it restarted and disabled, changes a limit and pings', async () => {
  const sat = await simulate(fdirBench);
  const { page } = await openConsole((await serveSimulation(sat, { speed: 3 })).url);
  await page.getByRole('link', { name: 'sensor1, ok' }).click();
  await press(page, 'Inject sensor1.dead');
  await card(page, 'What follows').getByText('set t1Status=DISABLED').waitFor();
  expect(await card(page, 'What follows').innerText()).toMatch(
    /DISABLED[^]*restartSensor sensor=1[^]*sensor1.dead/,
  );
  await show(page, 'Overview');
  await page.getByRole('link', { name: 't1Status DISABLED' }).waitFor();
  await page.getByRole('link', { name: 't1 NaN' }).waitFor();
  await page.getByRole('link', { name: 'switch1, off' }).waitFor();

  await show(page, 'FDIR');
  await askTheSatellite(page);
  await press(page, 'Edit monitor 5');
  await field(page, 'high').fill('75');
  await press(page, 'Send TC[12,7]');
  await card(page, 'Monitors').getByText('-40 to 75 °C').waitFor();
  expect(
    sat.ground.send('reportMonitors', { monitorIds: [5] }).replies[0].values.monitors[0].check.high,
  ).toBe(75);

  await show(page, 'Commands');
  await page.getByRole('radio', { name: 'ping', exact: true }).check();
  await press(page, 'Send');
  await card(page, 'History').getByText('pong').waitFor();
  expect(await page.locator('.story[open]').innerText()).toMatch(
    /ping[^]*accepted[^]*started[^]*completed/,
  );
});

test('forms build deduced fields, variants and nested commands, and ask before danger', async () => {
  const sat = await simulate(fdirBench);
  const { url, client } = await serveSimulation(sat);
  const { page } = await openConsole(url, 'commands?command=obc.addMonitors');
  const completed = (name) =>
    page.locator('.story[open] summary', { hasText: new RegExp(`${name}.*completed`) }).waitFor();
  for (const [name, text] of Object.entries({
    monitorId: '40',
    parameterId: 'tMcu',
    interval: '2 s',
    repetitions: '3',
  }))
    await field(page, name).first().fill(text);
  await field(page, 'type').selectOption('limit');
  await field(page, 'low').fill('-5');
  await field(page, 'high').fill('60.5');
  await page.keyboard.press('Enter');
  await completed('addMonitors');
  expect((await client.get('/commands'))[0].args.monitors).toMatchObject([
    { parameterId: 'tMcu', interval: '2 s', check: { low: -5, high: 60.5 } },
  ]);

  await page.getByRole('radio', { name: 'addActions' }).check();
  await field(page, 'eventId').fill('99');
  await field(page, 'name').fill('restartSensor');
  await field(page, 'sensor').fill('2');
  await press(page, 'Send');
  await completed('addActions');

  await page.getByRole('radio', { name: 'restartSystem' }).check();
  await card(page, 'restartSystem').getByRole('button', { name: 'Send' }).click();
  await press(page, 'Cancel');
  expect(await client.get('/commands?search=restartSystem')).toEqual([]);
  await press(page, 'Send');
  await press(page, 'Send it');
  await expect.poll(() => sat.resets.length, { timeout: 30_000 }).toBe(1);
});

test('hostile text stays text, with a token, and the page comes back after a loss', async () => {
  const hostile = '<img src=x onerror=console.error(1)><b>bold</b>';
  const { sat, node } = await rig({
    dictionary: { parameters: { level: { id: 0, type: f32, about: hostile } } },
    hardware: (world) => world.addPart({ name: hostile, kind: 'device', about: hostile }),
  });
  const { url, server, pacer } = await serveSimulation(sat, { token: 'sesame' });
  node().log('error', hostile);
  const { page, problems } = await openConsole(`${url}/#token=sesame`);
  for (const view of ['Overview', 'Telemetry', 'Faults', 'Events']) {
    await show(page, view);
    await page.getByRole('main').getByText(hostile).first().waitFor();
    expect(await page.locator('main :is(img, b)').count()).toBe(0);
  }
  expect(problems).toEqual([]);

  server.close();
  await page.getByText('Connection lost').waitFor();
  const again = await startServer(sat, { pacer, token: 'sesame', ports: [server.port] });
  node().log('info', 'back again');
  await page.getByText('back again').waitFor();
  await page.close();
  again.close();
  // A browser logs each connection that fails.
  expect(problems.splice(0).filter((text) => !/net::ERR_|WebSocket/.test(text))).toEqual([]);
});

test('with five nodes at full speed, every view opens and fits, and Pause and zoom work', async () => {
  const sat = await simulate(crowdedMission(), {
    monitors: { source: 'none', monitors: [], actions: [] },
  });
  const { url, pacer } = await serveSimulation(sat, { speed: Infinity });
  const { page } = await openConsole(url);
  await page.locator('.part').first().waitFor();
  expect(new Set(await page.locator('.part strong').allTextContents())).toEqual(
    new Set(sat.world.parts.keys()),
  );
  const corners = await page
    .locator('.part')
    .evaluateAll((parts) => parts.map((part) => JSON.stringify(part.getBoundingClientRect())));
  expect(new Set(corners).size).toBe(corners.length);
  for (const view of VIEWS) {
    await show(page, view);
    expect(
      await page.getByRole('main').evaluate((main) => main.scrollWidth - main.clientWidth),
    ).toBe(0);
  }
  await press(page, 'Pause');
  await page.getByRole('button', { name: 'Resume' }).waitFor();
  expect(pacer.isPaused).toBe(true);

  await page.keyboard.press('2');
  const { x, y, width } = await card(page, 'Plots').locator('.u-over').first().boundingBox();
  await expect
    .poll(
      async () => {
        await page.mouse.move(x + width / 4, y + 20);
        await page.mouse.down();
        await page.mouse.move(x + width / 2, y + 20, { steps: 3 });
        await page.mouse.up();
        return page.getByRole('button', { name: 'Zoom out' }).count();
      },
      { timeout: 30_000 },
    )
    .toBe(1);
});
