import type { Processor } from '../../../sim/index.js';
import { addCard, addComputer, obcUarts, type UpsatPlatform } from '../../../upsat-bus/index.js';
import { obcCosts } from '../costs.js';
import { addCpuThermometer, addTicks } from '../platform.js';
import { obcTable } from '../timetables.js';
import { bootObc } from './flight/boot.js';

const node = 'obc';
/** 30 mA: an STM32F405 that sleeps between slots. UPSat's, which never sleeps, takes 50 mA. */
const BOARD_WATTS = 0.1;

export interface ObcHardware {
  readonly computer: Processor;
  /** The mode in its memory, as a debugger would read it. */
  mode(): string;
}

export function addObc(platform: UpsatPlatform): ObcHardware {
  const { world, setup, rails, lines } = platform;
  const card = addCard(world, rails.obc);
  const cpuThermometer = addCpuThermometer(platform, node);
  let mode: { get(): string } | undefined;
  const computer = addComputer(world, {
    name: node,
    about: 'The on-board computer, which routes',
    supply: rails.obc,
    watts: BOARD_WATTS,
    boot(board, life) {
      const timed = { ...board, cpuThermometer, taskTimers: clock.port(life) };
      const ports = { ...obcUarts(lines, life), ...card.ports(life) };
      ({ mode } = bootObc({ ...timed, ...ports }, setup.policyOf(node)).parameters);
    },
  });
  const clock = addTicks(platform, computer, obcTable, obcCosts);
  return { computer, mode: () => (computer.isRunning && mode ? mode.get() : 'initialisation') };
}
