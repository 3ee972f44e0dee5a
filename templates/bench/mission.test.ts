import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from 'flatsat';
import { verify } from 'flatsat/verify';
import mission from './index.js';

await test('it answers a ping after a quiet day', async () => {
  const sat = await simulate(mission, { seed: 7 });
  sat.run('1d');
  assert.equal(sat.ground.send('ping').completed, true);
  assert.deepEqual(sat.resets, []);
  assert.deepEqual(sat.violations, []);
});

await test('it recovers from each failure of its sheet', () => {
  const reasons = verify(mission).trials.flatMap((trial) => trial.reasons);
  assert.deepEqual(reasons, []);
});
