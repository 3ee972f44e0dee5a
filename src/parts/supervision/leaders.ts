import type { Microseconds } from '../../core/time.js';
import type { Site } from '../../spacecraft/declaration/site.js';

/** For each computer of the hub, how long ago its status was last on a CAN bus. */
export function watchLeaders(site: Site): readonly (() => Microseconds)[] {
  const { world, outline } = site;
  return site.shared('leaders', () => {
    const ledAt = new Map(outline.hub.computers.map((name) => [name, { at: -Infinity }]));
    for (const traffic of world.canBuses.values()) {
      traffic.subscribe(({ sender, id }) => {
        const last = id === outline.hub.apid ? ledAt.get(sender.node) : undefined;
        if (last) last.at = world.now;
      });
    }
    return [...ledAt.values()].map((last) => () => world.now - last.at);
  });
}
