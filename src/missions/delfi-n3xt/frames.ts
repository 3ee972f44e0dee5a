import {
  type BitField,
  bytes,
  type Fields,
  type Layout,
  list,
  ms,
  named,
  noted,
  packed,
  record,
  recordOf,
  u8,
  u16,
  u32,
} from '../../core/index.js';
import { SUBSYSTEMS } from './devices.js';
import { culprit } from './ladder.js';
import { obcTemperature } from './temperature.js';

export const ELAPSED_TIME_TICK = ms(100);

/** What each source puts in a frame. Only the OBC's temperature has a known calibration. */
export const TAG = {
  elapsedTime: noted(u32, 'Tenths of a second, by a counter that runs without power'),
  bootCounter: noted(u16, 'How often the master has booted'),
  ...packed({ frameCounter: 31, frameType: 1 }),
};

export const RADIO = record(
  packed({
    ...{ doppler: 12, rssi: 12, reflectedPower: 12, forwardPower: 12 },
    ...{ txCurrent: 12, rxCurrent: 12, paTemp: 12, busVoltage: 12 },
  }),
);

const DEPLOYMENT = {
  deployBits: noted(u8, 'Which of the four panels and four antennas read as out'),
  dabTemp: u8,
};

export const EPS = {
  ...packed({ busCurrent: 12, busVoltage: 12 }),
  variableBusVoltage: u8,
  panelStatus: u8,
  panelCurrent: list(8, u8),
  panelVoltage: list(8, u8),
  panelTemp: list(8, u8),
  regulatorTemp: u8,
};

export const BATTERY = record({ dod: u8, charge: u8, discharge: u8, voltage: u8, temp: u8 });

export const SDM = {
  ...packed({ sdmCurveId: 4, sdmSpare: 2, sdmStatus: 2 }),
  sdmCurrent: list(8, u16),
  sdmVoltage: list(8, u16),
  sdmTemp: list(2, u8),
};

export const OBC = {
  stuckBusCount: noted(u8, 'How often the bus has had to be recovered'),
  shortCircuitCount: noted(u8, 'How often a DSSB has tripped'),
  lastCulprit: noted(named(u8, culprit.labels), 'Who last held the bus, or tripped a DSSB'),
  ...packed({ powerBits: SUBSYSTEMS.length, powerSpare: 5 }),
  obcTemperature,
  lastCommand: noted(u32, 'The first four bytes of the last command that was obeyed'),
  ...packed({ lastReceiver: 1, reachable: 31 }),
};

export const FRAME_ONE = record({
  ...TAG,
  ptrx: RADIO,
  ...DEPLOYMENT,
  ...EPS,
  batteries: list(4, BATTERY),
  thrusterStatus: bytes(5),
  thrusterSamples: list(30, record(packed({ first: 12, second: 12 }))),
  ...SDM,
});

export const FRAME_TWO = record({
  ...TAG,
  itrx: RADIO,
  stxTransmitting: u8,
  stxFrames: noted(u8, 'How many frames the S-band radio has taken, modulo 256'),
  bodyTemp: list(4, u8),
  adcs: bytes(20),
  adcsExtra: bytes(102),
  torquers: bytes(4),
  dssb: record(recordOf(SUBSYSTEMS, () => record({ status: u8, current: u8, voltage: u8 }))),
  ...OBC,
});

/** The real satellite's second frame is three bytes longer, and most of its layout is not public. */
export const FLOWN_FRAME_TWO = record({ ...TAG, itrx: RADIO, unknown: bytes(182) });

/** One number or run of bytes in a frame. */
export interface Leaf {
  /** As in `ptrxRssi`, `panelCurrent3` or `batteries2Voltage`. */
  readonly name: string;
  /** The field of the frame that it lies in. */
  readonly field: string;
  readonly layout: Layout;
  readonly firstBit: number;
  readonly bits: number;
}

const capitalised = (name: string): string =>
  name.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase());

function bitsOf(layout: Layout): number {
  if ('bits' in layout) return (layout as BitField).bits;
  if ('sizeBytes' in layout) return 8 * layout.sizeBytes;
  if ('size' in layout && typeof layout.size === 'number') return 8 * layout.size;
  throw new RangeError(`A frame holds no ${layout.kind}`);
}

function leavesOf(fields: Fields): Leaf[] {
  const leaves: Leaf[] = [];
  let firstBit = 0;
  const walk = (field: string, name: string, layout: Layout): void => {
    if (layout.kind === 'record') {
      for (const [key, inner] of Object.entries(layout.fields))
        walk(field, name + capitalised(key), inner);
    } else if (layout.kind === 'list') {
      for (let item = 1; item <= Number(layout.size); item++)
        walk(field, `${name}${item}`, layout.item);
    } else {
      const bits = bitsOf(layout);
      leaves.push({ name, field, layout, firstBit, bits });
      firstBit += bits;
    }
  };
  for (const [field, layout] of Object.entries(fields)) walk(field, field, layout);
  return leaves;
}

export const LEAVES = {
  one: leavesOf(FRAME_ONE.fields),
  two: leavesOf(FRAME_TWO.fields),
  flownTwo: leavesOf(FLOWN_FRAME_TWO.fields),
};

export const FRAME_BYTES = { one: 204, two: 201, flownTwo: 204 };

/** Where a field begins in its frame, in bytes. */
export const offsetOf = (leaves: readonly Leaf[], field: string): number =>
  (leaves.find((leaf) => leaf.field === field)?.firstBit ?? NaN) / 8;

/** The number that a leaf's bits stand for. */
export function valueOf({ layout }: Leaf, count: number): number {
  const calibration = layout.kind === 'float' ? layout.calibration : undefined;
  return calibration ? count / calibration.countsPerUnit + calibration.offset : count;
}
