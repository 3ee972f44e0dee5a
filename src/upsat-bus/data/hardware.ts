import { seconds, toSeconds } from '../../core/time.js';
import { SpiLines } from '../../sim/buses/spi.js';
import { CameraDevice } from '../../sim/devices/camera.js';
import { addSwitchFor, type LoadSwitch } from '../../sim/devices/power-switch.js';
import type { Life } from '../../sim/life.js';
import { blockCard } from '../../sim/memories/models.js';
import { SdCard } from '../../sim/memories/sd-card.js';
import type { Space } from '../../sim/space/space.js';
import type { World } from '../../sim/world.js';
import { CAMERA_ON_SPI } from './flight/camera.js';
import type { CardPorts, PayloadPorts } from './flight/start.js';
import { ProbeDevice } from './probe-device.js';

const node = 'obc';
const CARD_WATTS = 0.01;

export const cardModel = blockCard({ sizeBytes: 64 * 2 ** 20 });

export interface CardHardware {
  readonly card: SdCard;
  readonly supply: LoadSwitch;
  ports(life: Life): CardPorts;
}

export interface PayloadHardware {
  readonly probe: ProbeDevice;
  readonly cameraSupply: LoadSwitch;
  ports(life: Life): PayloadPorts;
}

/** The OBC's card, behind a switch of its own. With `folders` it starts with FAT, and otherwise erased. */
export function addCard(world: World, rail: LoadSwitch, folders?: readonly string[]): CardHardware {
  const supply = addSwitchFor(world, 'card', { node, upstream: rail });
  const about = 'The OBC’s memory card';
  const card = new SdCard(world, { name: 'card', about, node, model: cardModel, supply, folders });
  supply.addLoad(() => CARD_WATTS);
  let writtenAt = 0;
  card.cells.changed.subscribe(() => (writtenAt = world.now));
  world.truth.set('card.idle', {
    about: 'How long ago the card’s contents last changed',
    unit: 's',
    read: () => toSeconds(world.now - writtenAt),
  });
  return {
    card,
    supply,
    ports: (life) => ({ card: card.port(life), cardPower: supply.port(life) }),
  };
}

/** The camera, behind a switch of the OBC's, and the probe, on a rail of the EPS's. */
export function addPayloads(
  world: World,
  space: Space,
  rails: Readonly<Record<'obc' | 'science', LoadSwitch>>,
): PayloadHardware {
  const supply = addSwitchFor(world, 'camera', { node, upstream: rails.obc });
  const bus = new SpiLines(world, { name: 'camera-spi', about: 'The OBC’s SPI bus', node });
  new CameraDevice(world, space, {
    name: 'camera',
    node,
    supply,
    bus,
    select: CAMERA_ON_SPI.select,
    boresight: [0, 0, 1],
    // The largest picture of this shape that one extended packet carries.
    widthPixels: 52,
    heightPixels: 39,
    startTime: seconds(5),
  });
  const probe = new ProbeDevice(world, space, { name: 'probe', node, supply: rails.science });
  return {
    probe,
    cameraSupply: supply,
    ports: (life) => ({
      cameraBus: bus.port(life),
      cameraPower: supply.port(life),
      probe: probe.port(life),
    }),
  };
}
