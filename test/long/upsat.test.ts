import { expect, test } from 'vitest';
import { flying } from '../support/upsat-data.js';
import { report } from '../support/upsat.js';

test('UP-25 UP-29 upsat flies 14 hours from ejection with no reset, and ends pointed and charged', async () => {
  const sat = await flying({ isCommissioned: false });
  sat.run('14h');
  expect(sat.violations).toEqual([]);
  expect(sat.resets).toEqual([]);
  expect(sat.events.map(({ name }) => name).sort()).toEqual([
    'boot',
    'boot',
    'boot',
    'boot',
    'deployed',
  ]);
  for (const node of ['obc', 'eps', 'adcs', 'comms']) {
    const clean = { boots: 1, taskErrors: 0, packetsDropped: 0, framesDamaged: 0, eventsLost: 0 };
    expect(report(sat, node, 'diagnostics')).toMatchObject(clean);
  }
  expect(sat.truth('body.nadirError')).toBeLessThan(20);
  expect(sat.truth('battery.charge')).toBeGreaterThan(80);
});

test('a receiver that is deaf behind a stuck switch hears again after a day, by its node’s rail', async () => {
  const sat = await flying();
  const deaf = sat.world.faults.catalogue.get('radio.deaf');
  sat.inject('radio-switch.stuck-on');
  sat.inject('radio.deaf');
  sat.run('23h');
  expect(deaf.active).toBeDefined();
  sat.run('65min');
  expect([deaf.active, sat.truth('comms.boots')]).toEqual([undefined, 2]);
});

test('restarts of COMMS do not hide a dead transceiver from its invariant', async () => {
  const sat = await flying();
  sat.inject('radio.dead');
  sat.run('10min');
  expect(sat.truth('comms.boots')).toBeGreaterThan(3);
  expect(sat.violations.map(({ invariant }) => invariant)).toContain('keeps-its-radio');
});
