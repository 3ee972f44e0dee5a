import type { Ground, GroundLink } from '../ground/ground.js';
import type { ModemTerminal } from '../ground/radio/modem-terminal.js';
import type { World } from '../sim/world.js';

/** The fault that leaves the ground with only the radio. */
export const UNPLUGGED = 'umbilical.cut';

/**
 * Makes a ground that uses the umbilical while that is plugged in, and the radio while it is not.
 * Stored packets come by radio in either case, since the station has given receipts for them.
 */
export function groundOnEither<Made extends Ground>(
  world: World,
  { umbilical, station }: { readonly umbilical: GroundLink; readonly station: ModemTerminal },
  makeGround: (link: GroundLink) => Made,
): Made {
  const { framing, maxPacketBytes, received } = umbilical;
  const cut = world.faults.catalogue.get(UNPLUGGED);
  let isTaken = false;
  const toRadio = framing.deframer(maxPacketBytes, {
    frame: (packet) => (isTaken = station.command(packet)),
    damage: () => undefined,
  });
  const write = (bytes: Uint8Array): boolean => {
    if (!cut?.active) return umbilical.write(bytes);
    toRadio.push(bytes);
    return isTaken;
  };
  const ground = makeGround({ framing, maxPacketBytes, received, write });
  station.stored.subscribe((packet) => ground.receive(packet));
  station.live.subscribe((packet) => {
    if (cut?.active) ground.receive(packet);
  });
  return ground;
}
