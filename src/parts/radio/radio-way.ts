import { Topic } from '../../core/topic.js';
import type { PacketLink } from '../../flight/net/link.js';
import { RadioWay } from '../../flight/radio/radio-way.js';
import { SharedLink } from '../../flight/radio/shared-link.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';

export const RADIO_WAY: Facility<RadioWay> = { name: 'a way down by radio' };

/** For a radio on the hub itself: two ends of a link that is no wire. */
export function linkWithinNode(): [SharedLink, SharedLink] {
  const end = (received: Topic<Uint8Array>, sent: Topic<Uint8Array>): SharedLink => {
    const link: PacketLink = {
      received,
      damaged: new Topic(),
      freeBytes: () => Infinity,
      send(packet) {
        sent.publish(packet);
        return true;
      },
    };
    return new SharedLink(link);
  };
  const [there, back] = [new Topic<Uint8Array>(), new Topic<Uint8Array>()];
  return [end(back, there), end(there, back)];
}

/** The hub's side of a radio that is on another node. */
export function radioWay(): NodePart {
  return {
    name: 'radioWay',
    design(hub, spacecraft) {
      const radioNode = spacecraft.nodeWith('uhfRadio') ?? hub;
      return {
        boot(_, node) {
          if (radioNode === hub) return;
          const way = new RadioWay(node, node.shareLinkTo(radioNode.apid));
          node.addGroundLink(node.install(RADIO_WAY, way).live);
        },
      };
    },
  };
}
