// What the judge asks of each node on a channel, and what is lost with a node that has no spare.
import { lookUp } from '../../core/errors.js';
import { minutes } from '../../core/time.js';
import { type Flight, staysOff, type Waiver } from '../../spacecraft/campaign-plan.js';
import type { Contribution } from '../../spacecraft/declaration/contribution.js';
import type { NodeOutline, Outline } from '../../spacecraft/declaration/outline.js';
import { LONGEST_CYCLE, unlessBrief } from '../../spacecraft/invariant-checks.js';
import type { Invariant } from '../../spacecraft/invariants.js';

/** The silence after ejection, or the rest that a node is given, and some minutes more. */
export const LONGEST_WAIT = minutes(35);
/** Above this no load is shed. */
export const AMPLE_CHARGE = 60;

/** Always true where there is no battery. */
export function watchCharge({ world }: Flight): () => boolean {
  const charge = world.truth.get('battery.charge');
  return () => !charge || Number(charge.read()) > AMPLE_CHARGE;
}

export function keepsWorking(flight: Flight, parts: readonly string[]): Omit<Invariant, 'name'> {
  const { world } = flight;
  const isAmple = watchCharge(flight);
  const watched = parts.map((part) => ({
    part: lookUp('part', part, world.parts),
    hang: lookUp('fault', `${part}.hang`, world.faults.catalogue),
  }));
  return {
    about: `While the battery is over ${AMPLE_CHARGE} %, ${parts.join(' and ')} must have power and not hang`,
    recoveryTime: LONGEST_WAIT,
    check: unlessBrief(world, LONGEST_CYCLE, () => {
      const down = watched.find(
        ({ part, hang }) => hang.active ?? part.options.isPowered?.() === false,
      );
      return down !== undefined && isAmple() ? `${down.part.name} is off or hangs` : undefined;
    }),
  };
}

/** The invariants that cannot hold without this node. */
export function servedBy(node: NodeOutline, { hub }: Outline): string[] {
  const own = [`keeps-its-${node.name}`, ...node.parts.flatMap(({ serves = [] }) => serves)];
  return node === hub ? [...own, 'takes-commands', 'has-a-master'] : own;
}

export function judgeNodes(
  eps: NodeOutline,
  spacecraft: Outline,
): Pick<Contribution, 'judged' | 'waivers' | 'fmea'> {
  const { nodes, channels } = spacecraft;
  const optional = nodes.filter(({ name }) =>
    channels.some((each) => each.name === name && each.use === 'optional'),
  );
  const single = nodes.filter((node) => node !== eps && !node.hasSpare);
  const withoutEps: Waiver = {
    after: [`${eps.name}.dead`],
    breaks: ['keeps-power', ...nodes.flatMap((node) => servedBy(node, spacecraft))].filter(
      (name) => name !== 'has-a-master',
    ),
    why: 'The EPS has no redundant unit. Without it nothing is switched, deployed or taken over.',
  };
  return {
    judged: Object.fromEntries(
      optional.map(({ name }) => [
        `keeps-its-${name}`,
        (flight: Flight) => keepsWorking(flight, [name]),
      ]),
    ),
    waivers: [
      withoutEps,
      ...single.map((node) => ({
        after: [`${node.name}.dead`, ...staysOff(`${node.name}-channel`)],
        breaks: servedBy(node, spacecraft),
        why: `The node ${node.name} has no redundant unit.`,
      })),
    ],
    fmea: nodes.map(
      ({ name, computers: [first = name] }) =>
        `The node ${name} hangs,${first}.hang,,15 s,${name}.resetCause = watchdog`,
    ),
  };
}
