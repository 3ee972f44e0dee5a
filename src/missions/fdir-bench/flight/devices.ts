import {
  type FileStore,
  type FlightNode,
  i2cDevice,
  type LogicalDevice,
  manageMemories,
  mcp9808,
  MCP9808_ADDRESS,
  type Memory,
  pointedRegister,
  type Provider,
  type Register,
  serveDevices,
  serveMemory,
  serveParameters,
} from '../../../flight/index.js';
import type { SensorPorts } from './sensor-channel.js';

interface AccessPorts {
  readonly sensor1: SensorPorts;
  readonly sensor2: SensorPorts;
  readonly flash: Memory;
  readonly fram: Memory;
}

const REGISTERS = {
  Config: { pointer: 1, sizeBytes: 2, writable: true },
  Temperature: { pointer: 5, sizeBytes: 2, writable: false },
  Maker: { pointer: 6, sizeBytes: 2, writable: false },
  Resolution: { pointer: 8, sizeBytes: 1, writable: true },
};
/** In °C, by the code that the chip's register takes. */
const RESOLUTIONS = [0.5, 0.25, 0.125, 0.0625];
const SET_RESOLUTION = 1;
const CELSIUS = 1;
const TABLE_BYTES = 256;

function registersOf(name: string, { bus }: SensorPorts): Record<string, Register> {
  const chip = i2cDevice(bus, MCP9808_ADDRESS);
  return Object.fromEntries(
    Object.entries(REGISTERS).map(([suffix, shape]) => [
      name + suffix,
      pointedRegister(chip, shape),
    ]),
  );
}

function thermometerOf({ bus }: SensorPorts): LogicalDevice {
  const resolution = pointedRegister(i2cDevice(bus, MCP9808_ADDRESS), REGISTERS.Resolution);
  const codeOf = ([step = NaN]: readonly number[]): number => RESOLUTIONS.indexOf(step);
  return {
    commands: new Map([
      [
        SET_RESOLUTION,
        {
          accepts: (args) => args.length === 1 && codeOf(args) >= 0,
          *perform(args) {
            const status = resolution.write && (yield* resolution.write(codeOf(args)));
            return status === 'ok' ? undefined : 'device-failed';
          },
        },
      ],
    ]),
    quantities: new Map([
      [
        CELSIUS,
        function* () {
          const reading = yield* mcp9808(bus).read();
          if (reading.ok) return { status: 'ok', value: reading.celsius };
          const { problem } = reading;
          return { status: problem === 'wrong-manufacturer' ? 'invalid' : problem, value: NaN };
        },
      ],
    ]),
  };
}

/** ST[02], ST[06] and ST[20], over the bench's own sensors and memories. */
export function serveBenchAccess(
  node: FlightNode,
  { sensor1, sensor2, flash, fram }: AccessPorts,
  { files, scratch }: { files: FileStore; scratch: Memory },
): Provider[] {
  const memories = manageMemories(node, {
    // The stores on these two keep indexes, which a raw write would make untrue.
    flash: { memory: flash, access: 'read-only' },
    fram: { memory: fram, access: 'read-only' },
    scratch: {
      memory: scratch,
      canScrub: true,
      objects: { table: { offset: 0, sizeBytes: TABLE_BYTES } },
    },
  });
  return [
    serveDevices({
      switches: { sensor1: sensor1.power, sensor2: sensor2.power },
      registers: { ...registersOf('sensor1', sensor1), ...registersOf('sensor2', sensor2) },
      physicalDevices: {
        sensor1: i2cDevice(sensor1.bus, MCP9808_ADDRESS),
        sensor2: i2cDevice(sensor2.bus, MCP9808_ADDRESS),
      },
      logicalDevices: { sensor1: thermometerOf(sensor1), sensor2: thermometerOf(sensor2) },
    }),
    serveMemory({ memories, files }),
    serveParameters(memories),
  ];
}
