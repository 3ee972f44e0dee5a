import { recordOf, seconds } from '../../../core/index.js';
import type { AttitudePorts } from '../../../flight/index.js';
import type { Deployable, Life, Structure } from '../../../sim/index.js';
import type { Invariant } from '../../../spacecraft/index.js';
import type { EstcubePlatform } from '../platform.js';
import { AdcsHardware } from './adcs-hardware.js';
import { TETHER_LINES } from './commands/tether.js';
import type {
  CameraInstrumentPorts,
  CdhsInstrumentPorts,
  EpsInstrumentPorts,
} from './flight/start.js';
import { addImager } from './imager.js';
import { TetherPayload } from './tether-payload.js';

/** 1.05 kg in a cube of 10 cm. */
export const STRUCTURE: Structure = {
  inertiaKgM2: [0.0018, 0.0019, 0.0021],
  faceAreasM2: [0.01, 0.01, 0.01],
  centreOffsetM: [0.002, -0.002, 0.003],
  residualDipoleAm2: [0.001, -0.001, 0.002],
};

export interface Instruments {
  cdhsPorts(life: Life): CdhsInstrumentPorts;
  epsPorts(life: Life): EpsInstrumentPorts;
  cameraPorts(life: Life): CameraInstrumentPorts;
  /** The sensors that CDHS reaches over I²C. */
  sensors(life: Life): Pick<AttitudePorts, 'gyro' | 'magnetometers'>;
  readonly locks: readonly Deployable[];
  readonly invariants: readonly Invariant[];
}

/** The longest that can be commanded, and the time that it takes to reset a CDHS that hangs meanwhile. */
const LONGEST_REELING = seconds(90);

function invariantsOf(
  { world }: EstcubePlatform,
  adcs: AdcsHardware,
  tether: TetherPayload,
): Invariant[] {
  let reelingSince = Infinity;
  tether.lines.reel.changed.subscribe((isHigh) => (reelingSince = isHigh ? world.now : Infinity));
  return [
    {
      name: 'one-polarity',
      about: 'The two polarity lines of the high-voltage supply are never high together',
      recoveryTime: 0,
      check: () => (tether.isBurntOut ? 'both have been high, and the supply is lost' : undefined),
    },
    {
      name: 'quiet-field',
      about: 'The field is never measured during a pulse of the torquers',
      recoveryTime: 0,
      check: () => (adcs.spoiltReadings > 0 ? `${adcs.spoiltReadings} readings were` : undefined),
    },
    {
      name: 'reel-stops',
      about: 'The reel’s motor never runs for over 90 s on end',
      recoveryTime: 0,
      check: () => (world.now - reelingSince > LONGEST_REELING ? 'it still runs' : undefined),
    },
  ];
}

export function addInstruments(platform: EstcubePlatform): Instruments {
  const adcs = new AdcsHardware(platform);
  const tether = new TetherPayload(platform);
  return {
    cdhsPorts: (life) => ({
      ...adcs.cdhsPorts(life),
      tetherLines: recordOf(TETHER_LINES, (line) => tether.lines[line].output(life)),
    }),
    epsPorts: (life) => ({ ...adcs.epsPorts(life), locks: tether.lockPorts(life) }),
    cameraPorts: addImager(platform),
    sensors: (life) => adcs.sensors(life),
    locks: Object.values(tether.locks).map(({ thread }) => thread),
    invariants: invariantsOf(platform, adcs, tether),
  };
}
