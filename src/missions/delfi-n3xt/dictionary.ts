import {
  bool,
  duration,
  enumeration,
  f32,
  integer,
  ms,
  named,
  recordOf,
  type ScalarLayout,
  text,
  u8,
  u16,
  u32,
} from '../../core/index.js';
import { defineDictionary, type ParameterSpec } from '../../protocol/index.js';
import { ADDRESSES, SUBSYSTEMS } from './devices.js';
import { type Leaf, LEAVES } from './frames.js';
import { culprit } from './ladder.js';
import { radioName } from './settings.js';
import { obcTemperature } from './temperature.js';

const mode = enumeration(u8, { boot: 0, delay: 1, deployment: 2, main: 3, recovery: 4, test: 5 });
export type Mode = ReturnType<typeof mode.read>;

const subsystem = enumeration(
  u8,
  recordOf(SUBSYSTEMS, (name) => SUBSYSTEMS.indexOf(name)),
);

const FIRST_FRAME_ID = 256;
const ABOUT: Readonly<Record<string, string>> = {
  frameCounter: 'Loops since the master booted',
  powerBits: `Which are to be on, highest bit first: ${SUBSYSTEMS.join(', ')}`,
  obcTemperature: 'Of the master’s processor',
  lastReceiver: 'Who heard the last command: 0 for the PTRX, 1 for the ITRX',
  reachable: 'A bit for each device that answered in this loop',
};

const isParameter = ({ name, field, layout }: Leaf): boolean =>
  layout.kind !== 'bytes' && field !== 'thrusterSamples' && !/Spare|frameType/.test(name);

/** The ground shows a culprit by its name, and a field of odd bits as a whole number of bytes. */
function typeOf({ name, bits }: Leaf): ScalarLayout {
  if (name === 'lastCulprit') return culprit;
  return name === 'obcTemperature' ? obcTemperature : integer({ sizeBytes: Math.ceil(bits / 8) });
}

function frameParameters(): Record<string, ParameterSpec> {
  const leaves = new Map([...LEAVES.one, ...LEAVES.two].map((leaf) => [leaf.name, leaf]));
  return Object.fromEntries(
    [...leaves.values()].filter(isParameter).map((leaf, index) => {
      const { name, layout } = leaf;
      const about = ABOUT[name] ?? layout.about ?? 'A raw count, as its subsystem gives it';
      return [name, { id: FIRST_FRAME_ID + index, type: typeOf(leaf), unit: layout.unit, about }];
    }),
  );
}

/** What the frames have no room for. It comes down in the status notice. */
export const STATUS_PARAMETERS = {
  mode: { id: 1, type: mode, about: 'The master’s mode' },
  master: { id: 2, type: enumeration(u8, { 'obc-a': 0, 'obc-b': 1 }), about: 'Who runs the bus' },
  radio: { id: 3, type: radioName, about: 'The radio that transmits' },
  delayLeft: { id: 4, type: u16, unit: 's', about: 'Until deployment may begin' },
  attempted: { id: 5, type: u16, about: 'A bit for each resistor that has been burnt' },
  keptOff: { id: 6, type: u16, about: 'The power bits of repeat offenders' },
  wasHeldLately: { id: 7, type: bool, about: 'Whether the bus was recovered in the last 6 s' },
  unreachable: { id: 8, type: u8, about: 'Devices that should have answered, and did not' },
  powerCorrections: { id: 9, type: u16, about: 'How often a DSSB has had to be set again' },
  damagedParameters: { id: 10, type: u8, about: 'Flash parameters that took their defaults' },
} as const;

const plain = (id: number, about: string) => ({ id, severity: 'medium', about }) as const;

export const dictionary = defineDictionary({
  apid: 1,
  parameters: { ...frameParameters(), ...STATUS_PARAMETERS },
  events: {
    busWasHeld: plain(1, 'The bus has been recovered'),
    deviceSilent: plain(2, 'A device that has power does not answer'),
    onBackupRadio: plain(3, 'The ITRX transmits'),
    onSecondaryObc: plain(4, 'The secondary OBC is master'),
    powerWasWrong: plain(5, 'A subsystem was not switched as wanted'),
    onDefaults: plain(6, 'A flash parameter has given way to its default'),
    culpritNamed: {
      id: 128,
      severity: 'high',
      about: 'Who held the bus, by when it came free after the last general call',
      data: { culprit, after: duration(u32, ms(1)) },
    },
    offenderKeptOff: {
      id: 129,
      severity: 'high',
      about: 'A subsystem stays off for a day, or until it is pardoned',
      data: { subsystem },
    },
    shortCircuit: { id: 130, severity: 'high', about: 'A DSSB has tripped', data: { subsystem } },
    parameterDamaged: {
      id: 131,
      severity: 'high',
      about: 'A flash parameter failed its CRC',
      data: { name: text(u8) },
    },
    bitErrors: {
      id: 132,
      severity: 'info',
      about: 'One slave’s result in the bit-error test',
      data: {
        slave: named(u8, new Map(Object.entries(ADDRESSES))),
        bits: u32,
        errors: u32,
        lostExchanges: u32,
        rate: f32,
        verdict: enumeration(u8, { pass: 0, fail: 1, 'too-few-bits': 2 }),
      },
    },
  },
});
