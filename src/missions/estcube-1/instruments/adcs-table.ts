import { bounded, enumeration, f32, f64, u8, u16 } from '../../../core/index.js';
import { attitudeMode, latitude, longitude } from './commands/attitude.js';

const writable = true;
/** The torquers' delay, the longest pulse and its decay must fit into a cycle. */
const period = { type: bounded(u16, { min: 300, max: 4000 }), unit: 'ms', writable } as const;
const inertia = { type: bounded(f32, { min: 0.5, max: 10 }), unit: 'g m²', writable } as const;
const gain = { type: bounded(f32, { min: 0, max: 0.5 }), unit: '1/s', writable } as const;
const element = (min: number, max: number) =>
  ({ type: bounded(f64, { min, max }), initial: 0, writable }) as const;
const angle = { ...element(-360, 360), unit: '°' } as const;

/** The ADCS table: writable parameters of CDHS that are loaded at boot, and saved on command. */
export const ADCS_SETTINGS = {
  attitudeMode: {
    id: 100,
    type: attitudeMode,
    initial: 'determine',
    writable,
    about: 'What the attitude loop is to do',
  },
  targetLatitude: {
    id: 101,
    type: latitude,
    unit: '°',
    initial: 58.6,
    writable,
    about: 'Of the place to point at',
  },
  targetLongitude: {
    id: 102,
    type: longitude,
    unit: '°',
    initial: 25,
    writable,
    about: 'Of the place to point at',
  },
  spinRate: {
    id: 103,
    type: bounded(f32, { min: -380, max: 380 }),
    unit: '°/s',
    initial: 360,
    writable,
    about: 'To spin at, about Z',
  },
  magnetometer: {
    id: 104,
    type: enumeration(u8, { first: 0, second: 1 }),
    writable,
    about: 'The one to use, for as long as it answers',
  },
  determinePeriod: { id: 105, ...period, initial: 1000, about: 'Of the loop, without control' },
  detumblePeriod: { id: 106, ...period, initial: 400, about: 'Of the loop, in detumbling' },
  pointPeriod: { id: 107, ...period, initial: 400, about: 'Of the loop, in pointing' },
  spinPeriod: { id: 108, ...period, initial: 400, about: 'Of the loop, in spin-up' },
  torquerDelay: {
    id: 109,
    type: bounded(u8, { min: 5, max: 40 }),
    unit: 'ms',
    initial: 20,
    writable,
    about: 'From the start of a cycle to its pulse',
  },
  inertiaX: { id: 110, ...inertia, initial: 1.8, about: 'About X' },
  inertiaY: { id: 111, ...inertia, initial: 1.9, about: 'About Y' },
  inertiaZ: { id: 112, ...inertia, initial: 2.1, about: 'About Z' },
  detumbleGain: { id: 113, ...gain, initial: 0.02, about: 'How fast a tumble is damped' },
  angleGain: { id: 114, ...gain, initial: 0.05, about: 'From the camera’s error to a rate' },
  rateGain: { id: 115, ...gain, initial: 0.25, about: 'How fast pointing reaches that rate' },
  spinGain: { id: 116, ...gain, initial: 0.02, about: 'How fast the error of the spin dies away' },
  nutationGain: {
    id: 117,
    ...gain,
    initial: 0.01,
    about: 'How fast turning across the spin is damped',
  },
  tleEpoch: {
    id: 120,
    ...element(0, 2 ** 32),
    unit: 's',
    about: 'In Unix time; 0 for the orbit that was loaded before launch',
  },
  tleMeanMotion: { id: 121, ...element(0, 18), unit: '1/d', about: 'Mean motion' },
  tleEccentricity: { id: 122, ...element(0, 0.999), about: 'Eccentricity' },
  tleInclination: { id: 123, ...element(0, 180), unit: '°', about: 'Inclination' },
  tleNode: { id: 124, ...angle, about: 'Right ascension of the ascending node' },
  tlePerigee: { id: 125, ...angle, about: 'Argument of perigee' },
  tleAnomaly: { id: 126, ...angle, about: 'Mean anomaly' },
  tleDrag: { id: 127, ...element(-10, 10), about: 'The drag term B*' },
} as const;
