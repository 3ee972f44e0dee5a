import { celsius } from '../../sim/index.js';
import { device } from '../../spacecraft/index.js';

const ROOM_CELSIUS = 25;

/** Its model gives the true temperature. Flight code has no port on it. */
export const room = device({
  kind: 'environment',
  simulate({ world, name }) {
    const part = world.addPart({
      name,
      kind: 'environment',
      about: `The room, at ${ROOM_CELSIUS} °C`,
    });
    const step = part.addFault('step', {
      about: 'The temperature jumps',
      args: { to: celsius },
      typical: { to: '60' },
    });
    const read = (): number => step.active?.to ?? ROOM_CELSIUS;
    const measuredBy = ['temperature', 't1', 't2', 'tMcu', 'tMedian'];
    world.truth.set(name, { about: 'The temperature of the room', unit: '°C', measuredBy, read });
    return read;
  },
  open: () => undefined,
  take: () => () => undefined,
});
