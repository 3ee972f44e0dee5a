// The simulated satellite. Each part brings its own faults: see `flatsat faults`.
import { cobs } from 'flatsat/protocol';
import { I2cLines, LoadSwitch, Mcp9808Chip, Processor, SerialLine, type World } from 'flatsat/sim';
import { farEndOf, type Setup, type Spacecraft } from 'flatsat/verify';
import { profile } from './dictionary.js';
import { boot } from './flight.js';
import { reportsTruly } from './invariants.js';

const node = 'obc';

export function build(world: World, setup: Setup): Spacecraft {
  const umbilical = new SerialLine(world, {
    name: 'umbilical',
    about: 'The UART to the ground',
    node,
    baud: 115_200,
  });
  const bus = new I2cLines(world, { name: 'i2c', about: 'The sensor bus', node });

  const boardCelsius = (): number => 21;
  const boardSwitch = new LoadSwitch(world, {
    name: 'board-switch',
    about: 'Feeds the board sensor',
    node,
  });
  new Mcp9808Chip(world, {
    name: 'board-sensor',
    about: 'A thermometer on the board',
    bus,
    supply: boardSwitch,
    trueCelsius: boardCelsius,
  });

  const computer = new Processor(world, {
    name: node,
    about: 'The on-board computer',
    boot(board, life) {
      const ports = {
        umbilical: umbilical.port(life),
        i2c: bus.port(life),
        boardSensorPower: boardSwitch.port(life),
      };
      boot({ ...board, ...ports }, setup.policyOf(node));
    },
  });

  return {
    links: { umbilical: farEndOf(umbilical, cobs, profile.tailoring.maxPacketBytes) },
    mode: () => (computer.isRunning ? 'nominal' : 'down'),
    invariants: (ground) => [reportsTruly(world, ground, 'boardCelsius', boardCelsius)],
  };
}
