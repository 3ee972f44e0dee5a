import { parseCall } from '../../core/text.js';
import { seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { compileCommand } from '../../ground/commands.js';
import { Ground } from '../../ground/ground.js';
import type { ModemTerminal } from '../../ground/radio/modem-terminal.js';
import type { CommandRecord } from '../../ground/tracker.js';
import { trySending } from '../../ground/try-sending.js';
import type { Simulation } from '../../spacecraft/simulation.js';

/** A way to command the satellite and hear its answer. */
export interface Line {
  readonly updates: Topic<CommandRecord>;
  /** Nothing if the command cannot go now. */
  send(line: string): CommandRecord | undefined;
}

export const umbilicalLine = ({ ground }: Simulation): Line => ({
  updates: ground.tracker.updates,
  send: (line) => trySending(ground, line),
});

/** A ground that hears what `station` does, and nothing of the umbilical. It sends nothing itself. */
export function groundBehind(
  { mission, world, spacecraft }: Simulation,
  station: ModemTerminal,
): Ground {
  const { framing, maxPacketBytes } = spacecraft.links.umbilical;
  const link = { framing, maxPacketBytes, received: new Topic<Uint8Array>(), write: () => false };
  const ground = new Ground(mission.createProtocol(), link, () => world.now);
  station.live.subscribe((packet) => ground.receive(packet));
  station.stored.subscribe((packet) => ground.receive(packet));
  return ground;
}

/** By radio alone, both ways, from a station that is always in view. Nothing without a radio. */
export function radioLine(simulation: Simulation): Line | undefined {
  const { world, station: real, ground } = simulation;
  if (!real || !world.radioPath) return undefined;
  const station = real.on(world.radioPath.modem, () => world.start + world.now);
  const { tracker } = groundBehind(simulation, station);
  world.timeline.every(seconds(15), () => tracker.expire());
  return {
    updates: tracker.updates,
    send(line) {
      // Counted with the ground's own commands, so that neither takes the other's answer.
      const command = compileCommand(ground.protocol, parseCall(line));
      const key = ground.protocol.keyOf(command.packet);
      return station.command(command.packet) ? tracker.open(key, command, 'ground') : undefined;
    },
  };
}
