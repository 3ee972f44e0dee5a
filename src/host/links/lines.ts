import { Topic } from '../../core/topic.js';
import type { LineEnd } from '../../sim/line-ends.js';
import { outsideNodes } from '../../spacecraft/outside.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import type { Line } from './carriage.js';

interface NamedLine extends Line {
  /** The node whose end it is, if that is outside. */
  readonly standsInFor?: string;
}

/** The end of a node that is left out. While the simulation has its supply off, it is deaf and dumb. */
function standIn(end: LineEnd, isPowered: () => boolean): Line {
  const received = new Topic<Uint8Array>();
  end.received.subscribe((bytes) => {
    if (isPowered()) received.publish(bytes);
  });
  return { received, write: (bytes) => !isPowered() || end.write(bytes) };
}

/**
 * All that `--link` can name. On a line of a node that is outside, a link takes that node's end.
 * On any other it takes the far end, beside whatever is there.
 */
export function linesOf(simulation: Simulation): Map<string, NamedLine> {
  const { world, spacecraft } = simulation;
  const outside = outsideNodes(simulation);
  const lines = new Map<string, NamedLine>(Object.entries(spacecraft.links));
  for (const [name, { baud, near, far }] of world.lines) {
    const known = spacecraft.links[name];
    const end = [near, far].find(({ node }) => node !== undefined && outside.includes(node));
    const supply = world.parts.get(end?.node ?? '')?.options;
    const own = known ?? far;
    const plug: Line = end
      ? standIn(end, () => supply?.isPowered?.() !== false)
      : { received: own.received, write: (bytes) => own.write(bytes) };
    lines.set(name, { ...known, ...plug, baud, standsInFor: end?.node });
  }
  return lines;
}
