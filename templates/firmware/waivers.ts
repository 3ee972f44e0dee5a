// What this design does not survive. `flatsat fmea` still flies and lists each of these.
import type { Waiver } from 'flatsat/spacecraft';

const EVERYTHING = ['takes-commands', 'reports-truly'];

export const waivers: Waiver[] = [
  {
    after: ['obc.dead'],
    breaks: EVERYTHING,
    why: 'There is one computer.',
  },
  {
    after: ['obc.flash-upset'],
    isPermanent: true,
    breaks: EVERYTHING,
    why: 'There is one copy of the program, and no boot loader that could mend a flipped bit in it.',
  },
  {
    after: [
      'sensor.dead',
      'sensor.short',
      'sensor.*-short',
      'sensor-switch.stuck-off',
      'i2c.stuck-*',
    ],
    breaks: ['reports-truly'],
    why: 'There is one sensor, on one bus, behind one switch.',
  },
  {
    after: ['sensor.stuck', 'sensor.offset', 'sensor.drift', 'i2c.noise'],
    breaks: ['reports-truly'],
    why: 'No second sensor and no checksum can show that a reading is wrong.',
  },
  {
    after: ['sensor.hang', 'sensor.frozen', 'sensor.*-lock-up', '*latch-up'].map(
      (fault) => `sensor-switch.stuck-on + ${fault}`,
    ),
    breaks: ['reports-truly'],
    why: 'A switch that cannot be opened cannot restart the sensor.',
  },
];
