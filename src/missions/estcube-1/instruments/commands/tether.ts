import {
  bool,
  bounded,
  duration,
  enumeration,
  f32,
  ms,
  noted,
  u8,
  u16,
} from '../../../../core/index.js';
import { defineCommands } from '../../commands.js';

/** There is no feedback from the reel, so length follows from the time that the motor has run. */
export const REEL = { metresPerSecond: 0.005, tetherMetres: 10 } as const;

/** The high-voltage supply's converter, an ADC122S: two channels of twelve bits. */
export const CONVERTER = {
  device: { select: 10, clockHz: 10e6 },
  channels: { volts: 0, microamps: 1 },
  fullScale: 4095,
  zeroVolts: 2048,
  voltsPerCount: 0.25,
} as const;

export const TETHER_LINES = [
  'reel',
  'positive',
  'negative',
  'ground',
  'emitter1',
  'emitter2',
] as const;
export type TetherLine = (typeof TETHER_LINES)[number];
export const LOCKS = ['reel', 'end-mass'] as const;
export type LockName = (typeof LOCKS)[number];

export const polarity = enumeration(u8, { off: 0, positive: 1, negative: 2 });

export const tetherCommands = defineCommands({
  reel: {
    id: 720,
    about: 'Run the reel’s motor for a time, at 5 mm/s. It cannot wind the tether back',
    args: {
      duration: noted(duration(bounded(u16, { min: 100, max: 60_000 }), ms(1)), { unit: 'ms' }),
    },
    dangerous: true,
  },
  stopReel: { id: 721, about: 'Stop the reel’s motor now', immediate: true },
  setPolarity: {
    id: 722,
    about: 'Charge the tether, or switch the high voltage off',
    args: { polarity },
  },
  setEmitter: {
    id: 723,
    about: 'Switch an electron emitter, which a positive tether needs',
    args: { emitter: bounded(u8, { min: 1, max: 2 }), on: bool },
  },
  setGround: {
    id: 724,
    about: 'Switch the supply’s return to the body, which a negative tether needs',
    args: { on: bool },
  },
  getHighVoltage: {
    id: 725,
    about: 'Measure the tether’s voltage and current',
    reply: { voltage: noted(f32, { unit: 'V' }), current: noted(f32, { unit: 'µA' }) },
    replyName: 'highVoltage',
  },
});

export const lockCommands = defineCommands({
  openLock: {
    id: 726,
    about: 'Begin to burn through one of the payload’s locks',
    args: { lock: enumeration(u8, { reel: 0, 'end-mass': 1 }) },
    dangerous: true,
  },
});
