import { InputError } from '../core/errors.js';
import { minutes } from '../core/time.js';
import { Topic } from '../core/topic.js';
import type { GroundLink } from '../ground/ground.js';
import { kissModem } from '../ground/radio/kiss-modem.js';
import { type StationRole, Terminal } from '../ground/radio/modem-terminal.js';
import { kiss } from '../protocol/framing/kiss.js';
import { World } from '../sim/world.js';
import { GroundTask } from './ground-task.js';
import type { Mission } from './mission.js';
import { OUTSIDE_MODE } from './outside.js';

/** The station calls the satellite only for this long after it last heard it, to keep the band clear. */
const IN_VIEW_TIME = minutes(1);

export type Way = 'umbilical' | 'radio';

/** Two ends with nothing between them: what is written to one, the other receives at once. */
function crossed(like: Omit<GroundLink, 'received' | 'write'>): [GroundLink, GroundLink] {
  const end = (received: Topic<Uint8Array>, sent: Topic<Uint8Array>): GroundLink => ({
    ...like,
    received,
    write(bytes) {
      sent.publish(bytes);
      return true;
    },
  });
  const [up, down] = [new Topic<Uint8Array>(), new Topic<Uint8Array>()];
  return [end(down, up), end(up, down)];
}

/** The mission's own terminal on a real modem, behind a link like the umbilical. */
function overRadio(
  world: World,
  umbilical: GroundLink,
  radio: Terminal,
  role: StationRole | undefined,
): [ground: GroundLink, outside: GroundLink] {
  const [toModem, outside] = crossed({ framing: kiss, maxPacketBytes: radio.maxPacketBytes });
  let heardAt = -Infinity;
  const modem = kissModem(toModem, () => world.now - heardAt < IN_VIEW_TIME);
  const terminal = radio.on(modem, () => world.start + world.now, role);
  const received = new Topic<Uint8Array>();
  for (const packets of [terminal.live, terminal.stored]) {
    packets.subscribe((packet) => {
      const isAcquired = !modem.isTracking();
      heardAt = world.now;
      if (isAcquired) modem.acquired.publish();
      received.publish(umbilical.framing.encode(packet));
    });
  }
  if (terminal.operate) new GroundTask(world.timeline, terminal.operate());
  let isTaken = false;
  const commands = umbilical.framing.deframer(umbilical.maxPacketBytes, {
    frame: (packet) => (isTaken = terminal.command(packet)),
    damage: () => undefined,
  });
  const write = (bytes: Uint8Array): boolean => {
    commands.push(bytes);
    return isTaken;
  };
  return [{ ...umbilical, received, write }, outside];
}

/**
 * The mission's ground with no satellite behind it: no part is simulated, and time only passes.
 * The real satellite is plugged into the link `outside`.
 */
export function plainStation(mission: Mission, way: Way, role?: StationRole): Mission {
  return {
    ...mission,
    isInOrbit: false,
    build(world, setup) {
      // Never run. It is built only to learn how its links are framed.
      const model = new World(world.seed, world.start);
      const { umbilical, radio } = mission.build(model, setup).links;
      if (way === 'radio' && !(radio instanceof Terminal))
        throw new InputError(`${mission.name} has no radio; name the link "umbilical"`);
      const [ground, end] =
        way === 'radio' && radio instanceof Terminal
          ? overRadio(world, umbilical, radio, role)
          : crossed(umbilical);
      const outside = { ...end, baud: model.lines.get(way)?.baud };
      return {
        links: { umbilical: ground, outside },
        mode: () => OUTSIDE_MODE,
        invariants: () => [],
      };
    },
  };
}
