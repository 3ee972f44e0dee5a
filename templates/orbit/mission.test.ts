import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from 'flatsat';
import mission from './index.js';

await test('from ejection it opens its antennas, and is heard by radio within a day', async () => {
  const sat = await simulate(mission, { seed: 7, isRadioOnly: true });
  const mode = sat.ground.reading('obc.mode');
  assert.ok(sat.runUntil(() => mode.value === 'nominal', '1d'));
  assert.equal(sat.truth('antenna1.deployed'), true);
  assert.deepEqual(sat.resets, []);
  assert.deepEqual(sat.violations, []);
});

await test('it measures its own spin', async () => {
  const sat = await simulate(mission, { seed: 7 });
  sat.run('1min');
  const measured = Number(sat.ground.reading('obc.spin').value);
  assert.ok(Math.abs(measured - Number(sat.truth('body.rate'))) < 0.5);
});
