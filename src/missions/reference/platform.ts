import type { Station } from '../../astro/station.js';
import { seconds } from '../../core/time.js';
import type { Board } from '../../hal/board.js';
import type { CanLines } from '../../sim/buses/can.js';
import type { LoadSwitch } from '../../sim/devices/power-switch.js';
import type { Life } from '../../sim/life.js';
import { MemoryChip } from '../../sim/memories/chip.js';
import { fram } from '../../sim/memories/models.js';
import type { Battery } from '../../sim/power/battery.js';
import { Processor, type ProcessorOptions } from '../../sim/processor.js';
import type { Space } from '../../sim/space/space.js';
import type { World } from '../../sim/world.js';
import type { Setup } from '../../spacecraft/mission.js';
import type { ChannelName } from './eps/dictionary.js';
import type { SubsystemBoard } from './flight/subsystem.js';
import type { PROGRAMS } from './programs.js';

/** With a task's deadline of 1 s and the kernel's beat, any hang ends within 8 s. */
const WATCHDOG_TIMEOUT = seconds(4);

/** What every node's hardware is built into. */
export interface Platform {
  readonly world: World;
  readonly setup: Setup;
  readonly programs: typeof PROGRAMS;
  readonly space: Space;
  readonly station: Station;
  readonly can: readonly [CanLines, CanLines];
  readonly battery: Battery;
  readonly channels: Readonly<Record<ChannelName, LoadSwitch>>;
}

export function addFram({ world }: Platform, name: string, node: string): MemoryChip {
  return new MemoryChip(world, {
    name,
    about: '256 KiB of FRAM',
    node,
    model: fram({ blockBytes: 2048 }),
  });
}

/** A processor on the CAN buses, with a FRAM of its own unless it is given one. */
export function addComputer(
  platform: Platform,
  options: Pick<ProcessorOptions, 'name' | 'about'> & {
    readonly supply: LoadSwitch | Battery;
    readonly watts: number;
    readonly fram?: MemoryChip;
    readonly boot: (board: SubsystemBoard, life: Life) => void;
  },
): Processor {
  const {
    name,
    about,
    supply,
    watts,
    boot,
    fram = addFram(platform, `${name}-fram`, name),
  } = options;
  const [first, second] = platform.can;
  supply.addLoad(() => watts);
  return new Processor(platform.world, {
    name,
    about,
    supply,
    watchdogTimeout: WATCHDOG_TIMEOUT,
    boot(board: Board, life) {
      boot(
        { ...board, can: [first.port(life, name), second.port(life, name)], fram: fram.port(life) },
        life,
      );
    },
  });
}
