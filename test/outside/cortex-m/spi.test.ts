import { describe, expect, test } from 'vitest';
import { mpu6000, w25q128jv } from '../../../src/parts/index.js';
import { SpiLines } from '../../../src/sim/buses/spi.js';
import { LoadSwitch } from '../../../src/sim/devices/power-switch.js';
import { RegisterChip } from '../../../src/sim/devices/register-chip.js';
import { NorFlashChip } from '../../../src/sim/memories/nor-chip.js';
import { forF405, onABench } from './bench.js';

const SOUND = [
  'mode fault 22, then 02',
  'id ef4018',
  'orbit after a wait',
  'turned f7ff 1802',
  'who 68',
  'overrun 42, then 02',
];

function start(file) {
  return onABench(file, {
    wire(world) {
      const spi = new SpiLines(world, { name: 'bus', about: '', node: 'obc' });
      const supply = new LoadSwitch(world, { name: 'switch', about: '', node: 'obc' });
      const inputs = Object.fromEntries(Object.keys(mpu6000.inputs).map((name) => [name, () => 0]));
      new NorFlashChip(world, { name: 'flash', table: w25q128jv, spi, select: 0, supply });
      new RegisterChip(world, { name: 'gyro', table: mpu6000, spi, select: 3, supply, inputs });
      return (life) => {
        supply.port(life).set(true);
        const { sck, miso, mosi, select0, select3 } = spi.leads(life);
        return { PA4: select3, PA5: sck, PA6: miso, PA7: mosi, PB0: select0 };
      };
    },
  });
}

describe('SPI', () => {
  test.each(['polling', 'interrupt', 'DMA'].map((name, way) => [name, way]))(
    'programs a NOR flash by %s, and reads a gyroscope in frames of 16 bits',
    (_, way) => {
      const { run, lines, chip } = start(forF405('spi.c', `-DWAY=${way}`));
      run('150ms');
      expect([lines(), chip.lacks.size]).toEqual([SOUND, 0]);
    },
  );

  test('the faults of the bus reach the firmware', () => {
    const file = forF405('spi.c', '-DWAY=0');
    const [stuck, noisy, stalled] = ['stuck-miso', 'noise rate=1', 'stall until=200ms'].map(
      (fault) => {
        const bench = start(file);
        bench.inject(`bus.${fault}`);
        bench.run('150ms');
        return bench;
      },
    );
    expect(stuck.lines()[1]).toBe('id 000000');
    expect(noisy.lines()[1]).toMatch(/^id (?!ef4018)/);
    expect(stalled.lines()).toEqual(SOUND.slice(0, 1));
    stalled.run('100ms');
    expect(stalled.lines()).toEqual(SOUND);
  });
});
