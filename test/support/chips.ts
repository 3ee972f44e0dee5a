import { fromHex, toHex } from '../../src/core/bytes.js';
import { SpiLines } from '../../src/sim/buses/spi.js';
import { addSwitchFor } from '../../src/sim/devices/power-switch.js';
import { i2cRig } from './i2c.js';

/** Both buses and a switch that is on, with no flight code. */
export function chipRig() {
  const rig = i2cRig();
  const { world, life, finish } = rig;
  const spiLines = new SpiLines(world, { name: 'spi', about: '', node: 'obc' });
  const spi = spiLines.port(life);
  const supply = addSwitchFor(world, 'chip', { node: 'obc' });
  const power = supply.port(life);
  power.set(true);
  const cyclePower = () => {
    power.set(false);
    power.set(true);
  };
  /** One transfer on select line 0. Gives the bytes read. */
  const shift = (write, length = 0, clockHz = 1e6) => {
    const read = new Uint8Array(length);
    finish(spi.transfer({ select: 0, clockHz }, fromHex(write), read));
    return toHex(read);
  };
  return Object.assign(rig, { spiLines, spi, supply, power, cyclePower, shift });
}
