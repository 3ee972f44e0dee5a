import { recordOf } from '../../../core/records.js';
import { minutes, seconds } from '../../../core/time.js';
import { KeptTimer } from '../../../flight/fdir/kept-timer.js';
import { APP } from '../../dialect/ids.js';
import { senderOf } from '../../dialect/packet.js';
import { HEARTBEAT_PERIOD } from '../../flight/duties.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import type { Rail } from '../dictionary.js';
import type { EpsNode } from './board.js';
import type { Rails } from './rails.js';

const NODES = ['obc', 'adcs', 'comms'] as const;
type Supervised = (typeof NODES)[number];

const TIMER_SLOTS = { obc: 0, adcs: 1, comms: 2 } as const;
const LONGEST_SILENCE = minutes(20);

/** Listens for the other nodes. Any packet from one counts as its heartbeat. */
class Supervision {
  private readonly silences: Readonly<Record<Supervised, KeptTimer>>;

  constructor({ node, exchange }: UpsatNode) {
    this.silences = recordOf(NODES, (name) => new KeptTimer(node.board, TIMER_SLOTS[name]));
    exchange.received.subscribe((packet) => {
      const sender = senderOf(packet);
      for (const name of NODES) if (APP[name] === sender) this.silences[name].restart();
    });
  }

  /** The nodes to power-cycle now. One that is not `expected` to run owes no heartbeat. */
  findSilent(isExpected: (name: Supervised) => boolean): Supervised[] {
    const { silences } = this;
    for (const name of NODES) {
      if (isExpected(name)) silences[name].keep();
      else silences[name].restart();
    }
    if (silences.obc.elapsed >= LONGEST_SILENCE) {
      for (const name of NODES) silences[name].restart();
      return ['obc'];
    }
    // All heartbeats pass the OBC, so while it is silent nothing is known of the others.
    if (silences.obc.elapsed > HEARTBEAT_PERIOD) return [];
    const silent = NODES.filter((name) => silences[name].elapsed >= LONGEST_SILENCE);
    for (const name of silent) silences[name].restart();
    return silent;
  }
}

/** The OBC and COMMS come back even if a command switched them off, since none could undo that. */
export function supervise(node: EpsNode, subsystem: UpsatNode, rails: Rails): void {
  const supervision = new Supervision(subsystem);
  const isExpected = (name: Rail): boolean =>
    name === 'adcs' ? rails.isOn(name) : rails.isAllowed(name);
  subsystem.every('supervision', seconds(5), () => {
    for (const name of supervision.findSilent(isExpected)) {
      node.raise('nodeSilent', { node: APP[name] });
      node.spawn({ name: 'power cycle' }, rails.cycle(name));
    }
  });
}
