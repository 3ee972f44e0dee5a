import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from 'flatsat';
import mission from './index.js';

await test('it answers a ping after ten quiet minutes', async () => {
  const sat = await simulate(mission, { seed: 7 });
  sat.run('10min');
  assert.equal(sat.ground.send('ping').completed, true);
  assert.deepEqual(sat.resets, []);
  assert.deepEqual(sat.violations, []);
});

await test('it clocks the bus by hand before it power-cycles a silent sensor', async () => {
  const sat = await simulate(mission, { seed: 7 });
  sat.inject('sensor.hang', '5s');
  sat.run('15s');
  const events = sat.events.map(({ name }) => name);
  assert.deepEqual(events, ['booted', 'busCleared', 'sensorRestarted']);
  assert.equal(sat.ground.value('isSensorOk'), true);
});
