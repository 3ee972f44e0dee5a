import { simulatedSandbox } from '../../host/sandbox.js';
import { cobs } from '../../protocol/framing/cobs.js';
import { I2cLines } from '../../sim/buses/i2c.js';
import { SerialLine } from '../../sim/buses/serial-line.js';
import { dieThermometer } from '../../sim/devices/die-thermometer.js';
import { Mcp9808Chip } from '../../sim/devices/mcp9808.js';
import { LoadSwitch } from '../../sim/devices/power-switch.js';
import { celsius } from '../../sim/devices/measurement-faults.js';
import type { Life } from '../../sim/life.js';
import { MemoryChip } from '../../sim/memories/chip.js';
import { fram, norFlash } from '../../sim/memories/models.js';
import type { Part } from '../../sim/part.js';
import { Processor } from '../../sim/processor.js';
import type { World } from '../../sim/world.js';
import { farEndOf, type Setup, type Spacecraft } from '../../spacecraft/mission.js';
import { dictionary, profile } from './dictionary.js';
import { boot } from './flight/boot.js';
import type { SensorPorts } from './flight/sensor-channel.js';
import { benchPromises } from './promises.js';

const ROOM_CELSIUS = 25;
const node = dictionary.name;

interface SensorChain {
  readonly parts: readonly Part[];
  readonly supply: LoadSwitch;
  ports(life: Life): SensorPorts;
}

function addRoom(world: World): () => number {
  const room = world.addPart({
    name: 'ambient',
    kind: 'environment',
    about: `The room, at ${ROOM_CELSIUS} °C`,
  });
  const step = room.addFault('step', {
    about: 'The temperature jumps',
    args: { to: celsius },
    typical: { to: '60' },
  });
  const read = (): number => step.active?.to ?? ROOM_CELSIUS;
  const measuredBy = ['temperature', 't1', 't2', 'tMcu', 'tMedian'];
  world.truth.set('ambient', {
    about: 'The temperature of the room',
    unit: '°C',
    measuredBy,
    read,
  });
  return read;
}

function addSensorChain(world: World, number: number, trueCelsius: () => number): SensorChain {
  const bus = new I2cLines(world, {
    name: `i2c${number}`,
    about: `The bus of sensor ${number}`,
    node,
  });
  const supply = new LoadSwitch(world, {
    name: `switch${number}`,
    about: `The supply of sensor ${number}`,
    node,
  });
  const chip = new Mcp9808Chip(world, {
    name: `sensor${number}`,
    about: 'An MCP9808 thermometer',
    bus,
    supply,
    trueCelsius,
  });
  return {
    parts: [chip.part, bus.part, supply.part],
    supply,
    ports: (life) => ({ bus: bus.port(life), power: supply.port(life) }),
  };
}

/** The same hardware can be built with another `program` than its own. */
export function buildBench(world: World, setup: Setup, program = boot): Spacecraft {
  const policy = setup.policyOf(node);
  const trueCelsius = addRoom(world);
  const chains = [
    addSensorChain(world, 1, trueCelsius),
    addSensorChain(world, 2, trueCelsius),
  ] as const;
  const dieTemperature = dieThermometer(world, { name: 'mcu-sensor', node, trueCelsius });
  const umbilical = new SerialLine(world, {
    name: 'umbilical',
    about: 'The UART to the ground',
    node,
    baud: 115_200,
  });
  const flash = new MemoryChip(world, {
    name: 'flash',
    about: '16 MiB of NOR flash',
    node,
    model: norFlash(),
  });
  const framChip = new MemoryChip(world, {
    name: 'fram',
    about: '256 KiB of FRAM',
    node,
    model: fram({ blockBytes: 2048 }),
  });
  const computer = new Processor(world, {
    name: node,
    about: 'The on-board computer',
    boot(board, life) {
      const [sensor1, sensor2] = [chains[0].ports(life), chains[1].ports(life)];
      const memories = { flash: flash.port(life), fram: framChip.port(life) };
      program(
        {
          ...board,
          ...memories,
          sandbox: simulatedSandbox(world, node, life),
          umbilical: umbilical.port(life),
          sensor1,
          sensor2,
          dieTemperature,
        },
        policy,
      );
    },
  });
  const failedChains = (): number =>
    chains.filter(({ parts }) => parts.some((part) => part.hasEverFailed)).length;
  return {
    links: { umbilical: farEndOf(umbilical, cobs, profile.tailoring.maxPacketBytes) },
    mode() {
      const powered = chains.filter(({ supply }) => supply.isOn).length;
      return computer.isRunning ? (['no-sensor', 'one-sensor'][powered] ?? 'nominal') : 'down';
    },
    invariants: (ground) =>
      benchPromises({ world, report: ground.reading('temperature'), trueCelsius, failedChains }),
  };
}
