import {
  bool,
  bounded,
  calibrated,
  duration,
  enumeration,
  f32,
  i16,
  type Layout,
  ms,
  noted,
  text,
  type TimeLayout,
  u8,
  u48,
} from '../../../../core/index.js';
import { defineCommands } from '../../commands.js';

/** Air-cored, so their field is gone soon after a pulse. The EPS ends every pulse by 255 ms. */
export const COILS = { mostDipoleAm2: 0.1, decayTime: ms(5), longestPulse: ms(255) } as const;

export const attitudeMode = enumeration(u8, {
  off: 0,
  determine: 1,
  detumble: 2,
  point: 3,
  spin: 4,
});
export const latitude = noted(bounded(f32, { min: -90, max: 90 }), { unit: '°', about: 'North' });
export const longitude = noted(bounded(f32, { min: -180, max: 180 }), { unit: '°', about: 'East' });

/** Milliseconds of Unix time. */
export const instant: TimeLayout = {
  kind: 'time',
  sizeBytes: 6,
  read: (reader) => ms(u48.read(reader)),
  write: (writer, value) => u48.write(writer, Math.floor(value / ms(1))),
};

function threeOf<const Name extends string, Of extends Layout>(
  name: Name,
  layout: Of,
): Record<`${Name}${'X' | 'Y' | 'Z'}`, Of> {
  const entries = ['X', 'Y', 'Z'].map((axis) => [name + axis, layout]);
  return Object.fromEntries(entries) as Record<`${Name}${'X' | 'Y' | 'Z'}`, Of>;
}

const dipole = noted(
  bounded(calibrated(i16, { countsPerUnit: 100_000 }), {
    min: -COILS.mostDipoleAm2,
    max: COILS.mostDipoleAm2,
  }),
  { unit: 'Am²' },
);
/** One byte of milliseconds, so no message can ask for a longer pulse than CDHS allows for. */
const pulse = {
  ...threeOf('dipole', dipole),
  duration: noted(duration(u8, ms(1)), { unit: 'ms' }),
};
const rate = threeOf('rate', noted(f32, { unit: '°/s' }));

export const attitudeCommands = defineCommands({
  setAttitudeMode: {
    id: 700,
    about: 'Choose what the attitude loop does',
    args: { mode: attitudeMode },
  },
  pointAt: {
    id: 701,
    about: 'Keep the camera on a place on the ground',
    args: { latitude, longitude },
  },
  setTle: {
    id: 702,
    about: 'Put a two-line element set into the ADCS table, in RAM',
    args: { line1: text(u8), line2: text(u8) },
  },
  getAttitude: {
    id: 703,
    about: 'Ask for the latest estimate of attitude and rate',
    reply: { measuredAt: instant, isValid: bool, qw: f32, qx: f32, qy: f32, qz: f32, ...rate },
    replyName: 'attitude',
  },
  getGf: {
    id: 704,
    about: 'Ask for the latest readings of gyro, magnetometer and sun sensors; NaN for none',
    reply: {
      measuredAt: instant,
      ...rate,
      ...threeOf('field', noted(f32, { unit: 'nT' })),
      ...threeOf('sun', f32),
    },
    replyName: 'measurements',
  },
  getLastCoils: {
    id: 705,
    about: 'Ask for the last pulse that the EPS was given',
    reply: { firedAt: instant, ...pulse },
    replyName: 'lastCoils',
  },
  testCoils: {
    id: 706,
    about: 'Fire one pulse in the next cycle, in the mode determine',
    args: pulse,
  },
  restartSensors: { id: 707, about: 'Power-cycle gyro, magnetometers and sun sensors' },
});

export const coilCommands = defineCommands({
  setCoils: {
    id: 708,
    about: 'From CDHS: the pulse to start when it raises the coils’ line',
    args: pulse,
    immediate: true,
    unanswered: true,
  },
});
