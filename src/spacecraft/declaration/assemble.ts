import { within } from '../../core/errors.js';
import { record, type Siblings } from '../../core/layout/index.js';
import { type Microseconds, ms } from '../../core/time.js';
import { DeclaredNode, type NodePlan } from '../../flight/runtime/declared-node.js';
import { type Member, statusLayout } from '../../flight/runtime/status-bus.js';
import type { Board } from '../../hal/board.js';
import { definePus, type PusProfile } from '../../protocol/pus/profile.js';
import { housekeepingService } from '../../protocol/pus/services/st03-housekeeping.js';
import { eventService } from '../../protocol/pus/services/st05-events.js';
import { functionService } from '../../protocol/pus/services/st08-functions.js';
import { monitoringService } from '../../protocol/pus/services/st12-monitoring.js';
import { testService } from '../../protocol/pus/services/st17-test.js';
import { eventActionService } from '../../protocol/pus/services/st19-event-action.js';
import type { RecoveryPolicy } from '../../protocol/recovery-policy.js';
import type { Contribution } from './contribution.js';
import type { PortsOf, Devices } from './device.js';
import { dictionaryOf, type From, joined } from './dictionary.js';
import { factsOf, type NodeOutline, type Outline } from './outline.js';
import { checkPins } from './pin-map.js';
import { fitDevices, type Fitted } from './wiring.js';
import { CONTRIBUTION } from './field-rules.js';
import { fields } from './rules.js';

/** `DeclaredNode` serves these on every node. */
const USUAL_SERVICES = [
  housekeepingService,
  eventService,
  functionService,
  monitoringService,
  testService,
  eventActionService,
];

/** A node with all that its parts have added. It is data, but for `boot`. */
export interface AssembledNode extends NodeOutline {
  readonly profile: PusProfile;
  /** Each after what it hangs on. */
  readonly devices: readonly Fitted[];
  readonly contributions: readonly Contribution[];
  /** Its flight code, for a board that has the ports of its devices. */
  boot(board: Board, policy: RecoveryPolicy): void;
}

/** The EPS measures first, and the hub decides once all have spoken. */
function beatOffsetOf(node: NodeOutline, { hub, eps }: Outline): Microseconds {
  if (node === hub) return ms(20);
  return node === eps ? ms(1) : 0;
}

function stateOf(given: readonly From<Contribution>[]): NodePlan['state'] {
  // By the alphabet, so that the order in which the parts are listed moves nothing in memory.
  const byPart = given.toSorted((left, right) => (left.part < right.part ? -1 : 1));
  const tables = byPart.map(({ part, value }) => ({ part, value: value.state?.layout.fields }));
  return {
    layout: record(joined('state', tables)),
    initial: given.reduce<Siblings>((all, { value }) => ({ ...all, ...value.state?.initial }), {}),
  };
}

function boot(
  contributions: readonly Contribution[],
  plan: NodePlan,
  bare: Board,
  policy: RecoveryPolicy,
): void {
  let board = bare as Board & PortsOf<Devices>;
  for (const each of contributions) {
    const prepared = each.prepare ? each.prepare(board, plan) : board;
    if (!prepared) return;
    board = prepared as typeof board;
  }
  const node = new DeclaredNode(board, plan);
  for (const each of contributions) {
    const providers = each.services?.filter((service) => 'start' in service) ?? [];
    node.serve(() => providers);
    each.boot?.(board, node);
  }
  node.connect(policy);
}

function assemble(
  node: NodeOutline,
  spacecraft: Outline,
  members: readonly Member[],
  hub: Member,
): AssembledNode {
  const given = node.parts.map((part) => ({
    part: part.name,
    value: within(part.name, () => {
      const contribution = part.design(node, spacecraft);
      fields(CONTRIBUTION)(contribution);
      return contribution;
    }),
  }));
  const contributions = given.map(({ value }) => value);
  const tables = contributions
    .flatMap(({ services = [] }) => services)
    .map((each) => ('start' in each ? each.service : each));
  const services = [...USUAL_SERVICES, ...tables].sort((left, right) => left.type - right.type);
  const dictionary = dictionaryOf(
    node,
    given.map(({ part, value }) => ({ part, value: value.dictionary ?? {} })),
  );
  const profile = definePus(dictionary, { services, tailoring: node.tailoring });
  const declared = joined(
    'device',
    given.map(({ part, value }) => ({ part, value: value.devices })),
  );
  const plan = {
    profile,
    members,
    hub,
    beatOffset: beatOffsetOf(node, spacecraft),
    state: stateOf(given),
  };
  const devices = fitDevices(declared, node, spacecraft);
  if (node.chip) checkPins(node.chip, devices);
  return {
    ...{ ...node, profile, contributions, devices },
    boot: (board, policy) => boot(contributions, plan, board, policy),
  };
}

/** Has every part design itself for this spacecraft, and joins what they give, node by node. */
export function assembleNodes(spacecraft: Outline): AssembledNode[] {
  const memberOf = (node: NodeOutline): Member => ({
    name: node.name,
    apid: node.apid,
    status: statusLayout(factsOf(node)),
  });
  const members = spacecraft.nodes.map(memberOf);
  const hub = memberOf(spacecraft.hub);
  return spacecraft.nodes.map((node) =>
    within(node.name, () => assemble(node, spacecraft, members, hub)),
  );
}
