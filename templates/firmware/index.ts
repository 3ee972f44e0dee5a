// The board around the C program in firmware/, and what the judge holds it to.
import { defineSpacecraft, minutes, seconds } from 'flatsat';
import { firmwareFile, sheetFiles } from 'flatsat/host';
import { i2c, mcp9808Thermometer, node, powerSwitch } from 'flatsat/parts';
import { dictionary } from './dictionary.js';
import { waivers } from './waivers.js';

/** It swings, so that a reading which has frozen is soon a wrong one. */
const trueCelsius = (now: number): number => 21 + 10 * Math.sin((2 * Math.PI * now) / minutes(20));

const obc = node({
  about: 'An STM32F405',
  chip: 'stm32f405',
  crystals: { HSE: 8e6 },
  pins: {
    PA2: 'umbilical.tx',
    PA3: 'umbilical.rx',
    PB5: 'sensor-switch.on',
    PB6: 'i2c.scl',
    PB7: 'i2c.sda',
  },
  firmware: firmwareFile(import.meta.url, 'build/obc.elf', { builtBy: 'make' }),
  detections: ['sensor_clear_bus', 'sensor_restart', 'board_panic'],
  devices: {
    i2c: i2c(),
    'sensor-switch': powerSwitch(),
    sensor: mcp9808Thermometer({
      bus: 'i2c',
      supply: 'sensor-switch',
      of: (place) => () => trueCelsius(place.world.now),
    }),
  },
  dictionary,
  keyParameters: ['boardCelsius', 'isSensorOk', 'uptime'],
  invariants: {
    'reports-truly': ({ world, ground }) => {
      const reading = ground.reading('boardCelsius');
      return {
        about: 'The ground knows the temperature of the board within 2 °C',
        recoveryTime: seconds(30),
        check() {
          if (world.now - reading.receivedAt > seconds(3)) return 'no report arrives';
          const [told, truth] = [Number(reading.value), trueCelsius(world.now)];
          if (Number.isNaN(told)) return 'it has no reading';
          if (Math.abs(told - truth) > 2) return `it reports ${told} °C, not ${truth.toFixed(1)}`;
          return undefined;
        },
      };
    },
  },
});

export default defineSpacecraft({
  name: 'my-satellite',
  about: 'A C program on an STM32F405, with one thermometer',
  nodes: { obc },
  fmea: sheetFiles(import.meta.url, 'failures.csv'),
  campaign: { duration: minutes(5) },
  waivers,
});
