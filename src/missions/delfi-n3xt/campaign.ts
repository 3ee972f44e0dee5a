import { lookUp, minutes } from '../../core/index.js';
import type { CampaignPlan, Flight } from '../../spacecraft/index.js';
import { COMMISSIONING, SILENT_MODES } from './invariants.js';

const EVERYTHING = ['keeps-its-bus', 'sends-frames', 'takes-commands', 'keeps-its-link', 'deploys'];
const GLITCH = { args: { address: [8, 128], skip: [0, 20] } } as const;

function isSilent({ world }: Flight): () => boolean {
  const mode = lookUp('truth', 'satellite.mode', world.truth);
  return () => SILENT_MODES.includes(String(mode.read()));
}

export const campaign: CampaignPlan = {
  faults: {
    'i2c.flip-*': GLITCH,
    'panel-*': { isOfEjection: true },
    'antenna-*': { isOfEjection: true },
    'i2c.miss-clock': GLITCH,
    // Up to ten times the rate that the bus is allowed.
    'i2c.noise': { args: { oneIn: [1e5, 1e7] } },
  },
  commands: ['reset', 'useRadio', 'setPower', 'pardon', 'rearmDeployment', 'testBitErrors loops=2'],
  probe: { commands: ['ping'], within: minutes(3), longestRadioOutage: COMMISSIONING, isSilent },
  limits: [
    {
      after: [
        'i2c.stuck-*',
        'dssb-*-short',
        'eps-*-short',
        'battery-*-short',
        'thermometer*-short',
      ],
      breaks: EVERYTHING,
      why: 'No switch lies between the bus and its own wires, a DSSB, an EPS, a battery or a thermometer.',
    },
    {
      after: ['eps-*-latch-up'],
      breaks: EVERYTHING,
      why: 'Nothing can take the power from an EPS controller.',
    },
  ],
};
