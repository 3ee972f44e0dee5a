import { ms, recordOf, seconds } from '../../../core/index.js';
import { simulatedSandbox } from '../../../parts/index.js';
import {
  fram,
  type Life,
  MemoryChip,
  norFlash,
  Processor,
  SpiMemoryChip,
} from '../../../sim/index.js';
import type { Instruments } from '../instruments/hardware.js';
import { type EstcubePlatform, WATCHDOG_TIMEOUT } from '../platform.js';
import { addBusDevices } from './bus-devices.js';
import { CHIPS, SPI_DEVICES } from './buses.js';
import { bootCdhs, type WiredPorts } from './flight/boot.js';
import { loadLaunchImage } from './launch-image.js';

const node = 'cdhs-a';
const BOARD_WATTS = 0.2;
/** With the data sheet's longest erase. */
const SERIAL_FLASH = norFlash({ blockBytes: 65_536, unitBytes: 16, eraseTime: seconds(3) });
const SERIAL_FRAM = fram({ blockBytes: 2048, byteTime: 0.2 });
const INTERNAL = norFlash({
  sizeBytes: 768 * 1024,
  blockBytes: 2048,
  byteTime: 26,
  eraseTime: ms(20),
  endurance: 10_000,
});

export interface CdhsHardware {
  /** The processors that have closed their bus switches since they last booted. */
  masters: readonly Processor[];
  hasHadTwoMasters: boolean;
}

/** Two processors, of which one has power, on one set of buses and memories. */
export function addCdhs(platform: EstcubePlatform, instruments: Instruments): CdhsHardware {
  const { world, setup, channels, devices, lines, pins, spi, i2c } = platform;
  const chips = recordOf(CHIPS, (name) => {
    const isFlash = name.startsWith('flash');
    const { select, clockHz: maxClockHz } = SPI_DEVICES[name];
    return new SpiMemoryChip(world, {
      name,
      about: isFlash ? '16 MiB of NOR flash' : '256 KiB of FRAM',
      node,
      supply: devices,
      model: isFlash ? SERIAL_FLASH : SERIAL_FRAM,
      bus: spi,
      select,
      maxClockHz,
    });
  });
  addBusDevices(platform, instruments);
  const nvram = new MemoryChip(world, {
    name: 'nvram',
    about: 'The FRAM that counts resets',
    node,
    model: fram({ sizeBytes: 192, blockBytes: 64 }),
  });
  const connect = (life: Life): WiredPorts => ({
    neighbours: {
      com: lines['icp-cdhs-com'].port(life),
      eps: lines['icp-cdhs-eps'].port(life),
      camera: lines['icp-cdhs-camera'].port(life),
    },
    umbilical: lines.umbilical.port(life),
    heartbeat: pins['heartbeat-line'].output(life),
    timeMark: pins['cdhs-time-line'].input(life),
    devices: devices.port(life),
    spi: spi.port(life),
    i2c: i2c.port(life),
    chips: recordOf(CHIPS, (name) => chips[name].port(life)),
    nvram: nvram.port(life),
    instruments: instruments.cdhsPorts(life),
  });
  const cdhs: CdhsHardware = { masters: [], hasHadTwoMasters: false };
  function takeBuses(processor: Processor, life: Life): WiredPorts {
    cdhs.masters = [...cdhs.masters, processor];
    cdhs.hasHadTwoMasters ||= cdhs.masters.length > 1;
    life.ended.subscribe(() => (cdhs.masters = cdhs.masters.filter((each) => each !== processor)));
    return connect(life);
  }
  for (const side of ['a', 'b'] as const) {
    const name = `cdhs-${side}` as const;
    const flash = new MemoryChip(world, {
      name: `${name}-flash`,
      about: 'Its own flash, with two firmware slots',
      node: name,
      model: INTERNAL,
    });
    loadLaunchImage(flash.cells);
    const processor: Processor = new Processor(world, {
      name,
      about: 'A processor of CDHS',
      supply: channels[name],
      watts: BOARD_WATTS,
      watchdogTimeout: WATCHDOG_TIMEOUT,
      losesTime: true,
      boot(board, life) {
        const ports = {
          side,
          flash: flash.port(life),
          sandbox: simulatedSandbox(world, 'cdhs', life),
          standby: pins[`${name}-standby-line`].input(life),
          connect: () => takeBuses(processor, life),
        };
        bootCdhs({ ...board, ...ports }, setup.policyOf('cdhs'));
      },
    });
  }
  return cdhs;
}
