import { seconds } from '../../core/index.js';
import {
  Channel,
  health,
  hundredths,
  i2cDevice,
  MCP9808_ADDRESS,
  MCP9808_CONVERSION_TIME,
  SELF_TESTS,
  serveDevices,
} from '../../flight/index.js';
import {
  mcp9808Thermometer,
  modeFirmware,
  modes,
  node,
  operations,
  powerSwitch,
  timeMaster,
} from '../../parts/index.js';
import { deviceService } from '../../protocol/index.js';
import { IDS } from './ids.js';

const MODES = {
  launch: ['commissioning'],
  commissioning: ['nominal', 'safe'],
  nominal: ['science', 'safe'],
  science: ['nominal', 'safe'],
  safe: ['commissioning', 'nominal'],
};

/** Two computers, of which one is powered, on one set of memories and one thermometer. */
export const obc = node({
  about: 'An on-board computer',
  watts: 0.12,
  spare: 'cold',
  ids: IDS.obc,
  parts: [modes(MODES), timeMaster(), operations(), modeFirmware()],
  devices: {
    supply: powerSwitch({
      name: 'obc-sensor-switch',
      about: 'The thermometer’s supply',
      isLatching: true,
    }),
    sensor: mcp9808Thermometer({ name: 'obc-sensor', supply: 'supply' }),
  },
  dictionary: {
    parameters: {
      celsius: {
        type: hundredths,
        unit: '°C',
        limits: { low: -40, high: 70 },
        about: 'The board, as last read',
      },
      sensorStatus: { type: health, about: 'The board’s thermometer' },
    },
    events: { sensorSuspect: { severity: 'low', about: 'The board’s thermometer is silent' } },
    functions: { restartSensor: { about: 'Power-cycle the board’s thermometer' } },
    addresses: { switches: { sensor: 1 }, physicalDevices: { sensor: 1 } },
  },
  services: [deviceService],
  boot({ sensor }, node) {
    const { celsius, sensorStatus } = node.parameters;
    const power = new Channel(sensor.power, true);
    node.every(
      { name: 'board', period: seconds(5), offset: MCP9808_CONVERSION_TIME },
      function* () {
        const reading = yield* sensor.read();
        if (reading.ok) celsius.set(reading.celsius);
        sensorStatus.set(reading.ok ? 'ok' : 'silent');
      },
    );
    node.provide({ restartSensor: () => power.cycle() });
    node.use(SELF_TESTS).push(() => sensorStatus.get() === 'ok');
    const physicalDevices = { sensor: i2cDevice(sensor.bus, MCP9808_ADDRESS) };
    node.serve(() => [serveDevices({ switches: { sensor: sensor.power }, physicalDevices })]);
  },
  measures: { 'structure.celsius': 'celsius' },
  campaign: { commands: ['obc.restartSensor'] },
});
