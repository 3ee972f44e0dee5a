import { enumeration, type Microseconds, ms, u8 } from '../../core/index.js';
import { ADDRESSES, BEHIND, type DeviceName, type SubsystemName, SUBSYSTEMS } from './devices.js';

/** When each controller resets itself, in milliseconds since it last heard the general call. */
export const RESETS_AT_MS = {
  sdm: 4200,
  thruster: 4250,
  'dab-a': 4300,
  'dab-b': 4350,
  torquers: 4400,
  stx: 4450,
  'itrx-tx': 4500,
  'itrx-rx': 4550,
  'ptrx-tx': 4600,
  'ptrx-rx': 4650,
  'adcs-b': 4700,
  'adcs-a': 4750,
  'battery-a': 4800,
  'battery-b': 4850,
  'dssb-sdm': 8000,
  'dssb-thruster': 8050,
  'dssb-dab-a': 8100,
  'dssb-dab-b': 8150,
  'dssb-stx': 8200,
  'dssb-itrx': 8250,
  'dssb-ptrx': 8300,
  'dssb-adcs-a': 8350,
  'dssb-adcs-b': 8400,
  'obc-b': 8450,
  'dssb-obc-b': 8550,
  'obc-a': 8600,
  'dssb-obc-a': 8700,
  'eps-a': 16_000,
  'eps-b': 16_000,
} as const satisfies Partial<Record<DeviceName, number>>;

/** When each DSSB switches its subsystem off. */
export const CUTS_AT_MS: Readonly<Record<SubsystemName, number>> = {
  sdm: 5000,
  thruster: 5200,
  'dab-a': 5400,
  'dab-b': 5600,
  stx: 5800,
  itrx: 6000,
  ptrx: 6200,
  'adcs-a': 6400,
  'adcs-b': 6600,
  'obc-b': 8500,
  'obc-a': 8650,
};

/** When each EPS takes the power from all but the two of them, and for how long. */
export const CYCLES_AT_MS = { 'eps-a': 10_000, 'eps-b': 15_000 } as const;
export const CYCLE_LENGTH_MS = 500;

/** A device's address, or a code for devices that share a rung. */
export const culprit = enumeration(u8, {
  none: 0,
  ...ADDRESSES,
  ptrx: 0x80,
  itrx: 0x81,
  eps: 0x82,
  unswitched: 0x83,
  unknown: 0xff,
});
type Culprit = ReturnType<typeof culprit.read>;

const RUNGS: readonly (readonly [Culprit, atMs: number])[] = [
  ['eps', RESETS_AT_MS['eps-a']],
  ...([...Object.entries(RESETS_AT_MS), ...Object.entries(CUTS_AT_MS)] as [Culprit, number][]),
  // Nobody watches while the power is off, so this counts from its return.
  ...Object.values(CYCLES_AT_MS).map((at) => ['unswitched', at + CYCLE_LENGTH_MS] as const),
];

/** Late enough for a computer that has to boot first, and half the least gap between two rungs. */
const WINDOW = { early: ms(2), late: ms(25) };

/** Who held a bus that came free this long after the last general call. */
export function culpritAt(silence: Microseconds): Culprit {
  const rung = RUNGS.find(
    ([, atMs]) => silence >= ms(atMs) - WINDOW.early && silence <= ms(atMs) + WINDOW.late,
  );
  return rung?.[0] ?? 'unknown';
}

/** What can be switched off to be rid of a culprit, if anything. */
export function subsystemOf(name: Culprit): SubsystemName | undefined {
  return SUBSYSTEMS.find((each) => each === name || BEHIND[each].some((one) => one === name));
}
