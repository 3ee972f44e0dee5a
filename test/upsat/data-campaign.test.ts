import { expect, it } from 'vitest';
import { dataCampaign } from '../../src/missions/upsat/data/campaign.js';
import { ask } from '../support/rig.js';
import { catalogue, flying } from '../support/upsat-data.js';

it('a campaign’s work keeps the invariants about data, and each of them can be broken', async () => {
  const sat = await flying();
  const invariants = dataCampaign.invariants(sat);
  const broken = () => invariants.filter((each) => each.check()).map(({ name }) => name);
  for (const start of Object.values(dataCampaign.activities)) start(sat);
  sat.run('2min');
  const direct = sat.ground.send('obc.reportUtc').command.packet;
  const { scripts, science } = catalogue(sat);
  expect([science.files, broken()]).toEqual([7, []]);

  ask(sat, 'deleteFiles', { store: 1 + scripts.findIndex(({ isValid }) => isValid) });
  catalogue(sat);
  sat.ground.transmit(direct);
  sat.inject('card.dead');
  sat.inject('science-rail.stuck-on');
  sat.run('10s');
  ask(sat, 'probeHealthCheck');
  sat.run('1s');
  broken();
  sat.run('90s');
  expect(broken()).toEqual([
    'keeps-logging',
    'rests-its-probe',
    'keeps-its-scripts',
    'releases-once',
  ]);
});
