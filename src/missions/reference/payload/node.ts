import { recordOf, seconds } from '../../../core/index.js';
import { IS_FINISHED } from '../../../flight/index.js';
import { files, node, powerSwitch } from '../../../parts/index.js';
import type { LoadSwitch } from '../../../sim/index.js';
import { device } from '../../../spacecraft/index.js';
import { IDS } from '../ids.js';
import { dictionary, UNITS } from './dictionary.js';
import { boot } from './flight/boot.js';
import { experimentState } from './flight/experiments.js';
import { Fluidics } from './fluidics.js';

const switches = recordOf(UNITS, (unit) =>
  powerSwitch({ name: `${unit}-switch`, about: `The supply of the ${unit}` }),
);

const fluidics = device({
  kind: 'chip',
  simulate({ world, site, node, modelOf }) {
    const supplies = recordOf(UNITS, (unit) => modelOf(unit) as LoadSwitch);
    return (site.payload = new Fluidics(world, { node, supplies }));
  },
  open: (model, life) => model.ports(life),
});

export const payload = node({
  about: 'The experiment’s controller',
  watts: 0.22,
  reportPeriod: seconds(10),
  ids: IDS.payload,
  parts: [files({ sizeMib: 4 })],
  shares: [IS_FINISHED],
  devices: { ...switches, fluidics },
  dictionary,
  state: experimentState,
  boot,
  invariants: {
    'chip-never-freezes'({ site, models }) {
      const chip = site.mass('chip');
      return {
        about: 'Once fluid has flowed, the chip stays above 0 °C',
        recoveryTime: 0,
        check: () =>
          models.fluidics.isUsed && chip.celsius <= 0
            ? `it is at ${chip.celsius.toFixed(1)} °C`
            : undefined,
      };
    },
  },
  waivers: [
    {
      after: ['eps.dead'],
      breaks: ['chip-never-freezes'],
      why: 'Without the EPS no heater is switched.',
    },
  ],
  campaign: { commands: ['payload.restartUnit'] },
});
