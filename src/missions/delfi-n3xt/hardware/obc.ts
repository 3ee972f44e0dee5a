import { ms, sum } from '../../../core/index.js';
import { ParameterFlash, partitions } from '../../../flight/index.js';
import type { RadioKey } from '../../../protocol/index.js';
import {
  dieThermometer,
  type Life,
  MemoryChip,
  memoryPort,
  norFlash,
  Processor,
} from '../../../sim/index.js';
import { WATCHDOG } from '../clocks.js';
import { ADDRESSES, type ObcName } from '../devices.js';
import type { Mode } from '../dictionary.js';
import type { SlaveHandlers } from '../flight/board.js';
import { bootObc } from '../flight/boot.js';
import { ALL_ATTEMPTED, FLASH_PARTS, SEGMENT_BYTES, SETTINGS } from '../settings.js';
import { countsAt } from '../temperature.js';
import { putInto } from './controller.js';
import type { Feed, DelfiPlatform } from './platform.js';
import { celsiusAt } from './readings.js';

const MSP430_FLASH = norFlash({
  sizeBytes: sum(Object.values(FLASH_PARTS)),
  blockBytes: SEGMENT_BYTES,
  pageBytes: 64,
  programTime: 0,
  byteTime: 75,
  eraseTime: ms(12),
});
const LARGEST_OFFSET_COUNTS = 20;

interface Computer {
  readonly name: ObcName;
  /** Its present boot, if it has one. */
  life: Life | undefined;
  /** As a debugger would read it. */
  mode(): Mode | undefined;
}

/** As the first quarter of an hour would have left it. */
function commission({ cells }: MemoryChip): void {
  const flash = new ParameterFlash(partitions(memoryPort(cells), FLASH_PARTS).settings, SETTINGS);
  Array.from(flash.save({ delayLeft: 0, attempted: ALL_ATTEMPTED }));
}

export function addObc(
  platform: DelfiPlatform,
  name: ObcName,
  supply: Feed,
  key: RadioKey,
): Computer {
  const { world, setup, bus } = platform;
  const flash = new MemoryChip(world, {
    name: `${name}-flash`,
    about: 'Its parameters and its boot counter',
    node: name,
    model: MSP430_FLASH,
  });
  const sensor = dieThermometer(world, {
    name: `${name}-thermometer`,
    node: name,
    trueCelsius: () => celsiusAt(world.now),
  });
  const offsetCounts = world.random(name).below(2 * LARGEST_OFFSET_COUNTS) - LARGEST_OFFSET_COUNTS;
  let node: ReturnType<typeof bootObc> | undefined;
  let slave: SlaveHandlers | undefined;
  const processor = new Processor(world, {
    name,
    about: name === 'obc-a' ? 'The primary on-board computer' : 'The secondary on-board computer',
    supply,
    watchdogTimeout: WATCHDOG.period,
    boot(board, life) {
      computer.life = life;
      life.ended.subscribe(() => (node = slave = undefined));
      const ports = {
        ...{ name, key, i2c: bus.port(life), traffic: bus.traffic(life), flash: flash.port(life) },
        thermometer: { offsetCounts, read: () => countsAt(sensor.read(), offsetCounts) },
        listen(handlers: SlaveHandlers | undefined) {
          if (!life.isOver) slave = handlers;
        },
      };
      node = bootObc({ ...board, ...ports }, setup.policyOf('obc'));
    },
  });
  const computer: Computer = {
    name,
    life: undefined,
    mode: () => (processor.isRunning ? node?.parameters.mode.get() : undefined),
  };
  const hearCall = (bytes: Uint8Array): void => slave?.generalCall(bytes);
  bus.attach(ADDRESSES[name], {
    part: processor.part,
    acknowledges: () => slave !== undefined && processor.isRunning,
    generalCall: (bytes) => computer.life?.enter(hearCall, bytes),
    write: (bytes) => computer.life?.enter(() => slave?.write(bytes), undefined),
    read: (into) => computer.life?.enter(() => slave && putInto(into, slave.read()), undefined),
  });
  if (setup.isCommissioned) commission(flash);
  return computer;
}
