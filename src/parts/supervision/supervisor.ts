import { u8, u16 } from '../../core/layout/index.js';
import { seconds, toSeconds } from '../../core/time.js';
import { Heartbeat } from '../../flight/fdir/heartbeat.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import type { Entries } from '../../flight/runtime/running-node.js';
import type { Contribution, Observed } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import type { NodeOutline, Outline } from '../../spacecraft/declaration/outline.js';
import type { Invariant } from '../../spacecraft/invariants.js';
import { capitalised } from '../names.js';
import { CHANNELS, switchedChannels } from '../power/channels.js';
import { watchLeaders } from './leaders.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

/** From the last beat of one computer to the first of the other, when the change is commanded. */
const LONGEST_HANDOVER = seconds(3);
/** A computer that failed while all was off can only be found out once the EPS runs again. */
const TAKE_OVER = { bySpare: seconds(10), byPowerCycle: seconds(20) };

/** By node. */
export const HEARTBEATS: Facility<ReadonlyMap<string, Heartbeat>> = { name: 'supervision' };

const isOptional = ({ channels }: Outline, { name }: NodeOutline): boolean =>
  channels.some((channel) => channel.name === name && channel.use === 'optional');

function entriesFor(watched: readonly NodeOutline[], spacecraft: Outline): Entries {
  const optional = watched.filter((node) => isOptional(spacecraft, node));
  const each = <Entry>(
    nodes: readonly NodeOutline[],
    suffix: string,
    entry: (name: string) => Entry,
  ): Record<string, Entry> =>
    Object.fromEntries(nodes.map(({ name }) => [name + suffix, entry(name)]));
  return {
    parameters: {
      ...each(watched, 'Silence', (name) => ({
        type: u16,
        unit: 's',
        about: `Since ${name} was heard; 0 while it is off`,
      })),
      ...each(optional, 'Restarts', (name) => ({
        type: u8,
        about: `Power cycles of ${name} since it was heard`,
      })),
    },
    events: {
      ...each(watched, 'Silent', (name) => ({
        severity: name === spacecraft.hub.name ? ('high' as const) : ('medium' as const),
        about: `${name} has outlasted its watchdog in silence`,
      })),
      ...each(optional, 'Lost', (name) => ({
        severity: 'high' as const,
        about: `Power cycles do not bring ${name} back`,
      })),
    },
  };
}

/** A silent node gets time for its own watchdog first. */
function monitorsFor(node: NodeOutline, spacecraft: Outline): string[] {
  const { name, hasSpare } = node;
  if (hasSpare) return [`${name}Silence,,1 s,1,<= 5,${name}Silent,switch${capitalised(name)}`];
  const cycle = `${name}Silence,,1 s,1,<= 10,${name}Silent,powerCycle channel=${name}`;
  const rest = `${name}Restarts,,1 s,5,< 3,${name}Lost,restChannel channel=${name}`;
  return isOptional(spacecraft, node) ? [cycle, rest] : [cycle];
}

function hasAMaster({ site }: Observed, eps: string): Omit<Invariant, 'name'> {
  const leaders = watchLeaders(site);
  const computer = site.computers.get(eps);
  const takeOver = TAKE_OVER[site.outline.hub.hasSpare ? 'bySpare' : 'byPowerCycle'];
  return {
    about: `Once the EPS has run for ${toSeconds(takeOver)} s, a computer leads`,
    recoveryTime: takeOver,
    check: () =>
      leaders.every((since) => since() > LONGEST_HANDOVER) && (computer?.uptime ?? 0) > takeOver
        ? 'no computer is leading'
        : undefined,
  };
}

/** The EPS counts how long each other node has been silent. Monitors then cycle or replace it. */
export function supervisor(options?: NoOptions): NodePart {
  checkOptions('supervisor', options, {});
  return {
    name: 'supervisor',
    needs: [switchedChannels()],
    design(eps, spacecraft): Contribution {
      const watched = spacecraft.nodes.filter((node) => node !== eps);
      return {
        dictionary: entriesFor(watched, spacecraft),
        boot(_, node) {
          const channels = node.use(CHANNELS);
          const all = watched.map((other) => {
            const { name } = other;
            const heart = new Heartbeat(() => node.now());
            node.status.onHeartbeat(name, () => heart.hear());
            const channel = other.hasSpare ? undefined : channels.get(name);
            const restarts = isOptional(spacecraft, other)
              ? node.slot(`${name}Restarts`)
              : undefined;
            return { name, heart, channel, silence: node.slot(`${name}Silence`), restarts };
          });
          const hearts = node.install(
            HEARTBEATS,
            new Map(all.map(({ name, heart }) => [name, heart])),
          );
          channels.cycling.subscribe((name) => hearts.get(name)?.noteRestart());
          node.onBeat(() => {
            for (const { heart, channel, silence, restarts } of all) {
              if (channel?.isOn === false) heart.hear();
              silence.set(toSeconds(heart.silence));
              restarts?.set(heart.restarts);
            }
          });
        },
        monitors: watched.flatMap((node) => monitorsFor(node, spacecraft)),
        fmea: watched
          .filter(({ hasSpare }) => !hasSpare)
          .map(
            ({ name }) =>
              `The node ${name} latches up,${name}-channel.latch-up,15 s,30 s,${name}.boots = 2`,
          ),
        invariants:
          eps === spacecraft.hub ? {} : { 'has-a-master': (seen) => hasAMaster(seen, eps.name) },
      };
    },
  };
}
