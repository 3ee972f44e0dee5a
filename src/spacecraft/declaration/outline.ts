import { InputError, quote, unknownName } from '../../core/errors.js';
import type { Fact, SharedFact } from '../../flight/runtime/facts.js';
import type {
  ChannelSpec,
  NodeDeclaration,
  NodePart,
  PowerSpec,
  SpacecraftDeclaration,
} from './declaration.js';
import { umbilical } from './umbilical.js';

/** A CAN id has four bits for an address, and 0 is everyone. */
const MOST_CAN_ADDRESS = 15;
/** A bit for each, in 32. */
const MOST_CHANNELS = 32;

/** What any part may know of a node. */
export interface NodeOutline extends NodeDeclaration {
  readonly name: string;
  readonly apid: number;
  /** The names of its computers: its own, or with a spare `NAME-a` and `NAME-b`. */
  readonly computers: readonly string[];
  /** With those that others need, each after what it needs. */
  readonly parts: readonly NodePart[];
}

export function findRepeated<Item>(items: readonly Item[]): Item | undefined {
  return items.find((item, index) => items.indexOf(item) !== index);
}

function withNeeds(listed: readonly NodePart[], added: readonly NodePart[]): NodePart[] {
  const parts = new Map<string, NodePart>();
  const add = (wanted: NodePart): void => {
    const part = listed.find(({ name }) => name === wanted.name) ?? wanted;
    if (parts.has(part.name)) return;
    part.needs?.forEach(add);
    parts.set(part.name, part);
  };
  // The node's own code is its last part, and may use all the others.
  [...listed.slice(0, -1), ...added, ...listed.slice(-1)].forEach(add);
  return [...parts.values()];
}

const isOfEps = ({ role, needs = [] }: NodePart): boolean => role === 'eps' || needs.some(isOfEps);

function outlineNodes({ nodes, buses }: SpacecraftDeclaration): NodeOutline[] {
  const declared = Object.entries(nodes);
  const own = declared.map(([, { parts }]) => withNeeds(parts, []));
  const epsIndex = own.findIndex((parts) => parts.some(({ role }) => role === 'eps'));
  const forHub = [umbilical(), ...own.flat().flatMap(({ needsOnHub = [] }) => needsOnHub)];
  const forEps = own.flat().flatMap(({ needsOnEps = [] }) => needsOnEps);
  return declared.map(([name, node], index) => {
    if (!/^[a-z][a-zA-Z\d]{0,19}$/.test(name))
      throw new InputError(
        `${quote(name)} is no name for a node: use a small letter, then up to 19 letters or digits`,
      );
    const twice = findRepeated(node.parts.map((part) => part.name));
    if (twice !== undefined) throw new InputError(`${name} has ${twice}() twice`);
    const added = [
      ...(buses?.can ? [buses.can] : []),
      ...(index === 0 ? forHub : []),
      ...(index === epsIndex ? forEps : []),
    ];
    const computers = node.hasSpare ? [`${name}-a`, `${name}-b`] : [name];
    return {
      ...node,
      name,
      apid: node.apid ?? index + 1,
      computers,
      parts: withNeeds(node.parts, added),
    };
  });
}

/** The whole spacecraft as any part may know it, before the parts have added their own. */
export class Outline {
  readonly nodes: readonly NodeOutline[];
  readonly hub: NodeOutline;
  /** The node that hangs on the battery, and switches the others. */
  readonly eps: NodeOutline | undefined;
  /** By code. */
  readonly channels: readonly Required<ChannelSpec>[];

  constructor(readonly declaration: SpacecraftDeclaration) {
    this.nodes = outlineNodes(declaration);
    const [hub] = this.nodes;
    if (!hub) throw new InputError('it has no node');
    this.hub = hub;
    this.eps = this.nodes.find(({ parts }) => parts.some(({ role }) => role === 'eps'));
    this.checkParts();
    this.checkNetwork();
    this.channels = this.listChannels();
  }

  /** For a part that `requires` it. */
  get power(): PowerSpec {
    const { power } = this.declaration;
    if (!power) throw new InputError('the declaration has no "power"');
    return power;
  }

  nodeWith(part: string): NodeOutline | undefined {
    return this.nodes.find(({ parts }) => parts.some(({ name }) => name === part));
  }

  /** The node that tells a fact, and the fact as that node declares it. */
  tellerOf({ name }: Fact): { node: NodeOutline; fact: SharedFact } | undefined {
    for (const node of this.nodes) {
      const fact = factsOf(node).find((each) => each.name === name);
      if (fact) return { node, fact };
    }
    return undefined;
  }

  /** Its code, which is also its bit. */
  codeOf(channel: string): number {
    const names = this.channels.map(({ name }) => name);
    if (!names.includes(channel)) throw unknownName('channel', channel, names);
    return names.indexOf(channel);
  }

  private checkNetwork(): void {
    const { nodes, declaration } = this;
    for (const { name, apid } of nodes) {
      const first = nodes.find((other) => other.apid === apid);
      if (first && first.name !== name)
        throw new InputError(`${first.name} and ${name} both have APID ${apid}`);
      if (declaration.buses?.can && apid > MOST_CAN_ADDRESS)
        throw new InputError(`${name}: on CAN an APID is at most ${MOST_CAN_ADDRESS}`);
    }
    if (nodes.length > 1 && !declaration.buses?.can)
      throw new InputError('nothing joins its nodes; add "buses: { can: can() }"');
    const fact = findRepeated(nodes.flatMap(factsOf).map(({ name }) => name));
    if (fact !== undefined) throw new InputError(`two parts share the fact ${fact}`);
  }

  private checkParts(): void {
    const { nodes, declaration, eps } = this;
    const second = nodes.find((node) => node !== eps && node.parts.some(isOfEps));
    if (eps && second) {
      const named = ({ name, parts }: NodeOutline): string =>
        `${name} has ${parts.findLast(isOfEps)?.name ?? ''}()`;
      throw new InputError(
        `${named(eps)} and ${named(second)}, but all power parts belong on one node, the EPS`,
      );
    }
    for (const node of nodes) {
      for (const { name, requires = [], isPerNode = false } of node.parts) {
        const missing = requires.find((field) => !declaration[field]);
        if (missing)
          throw new InputError(`${node.name}: ${name}() needs "${missing}" in the declaration`);
        const first = this.nodeWith(name);
        if (first && first !== node && !isPerNode)
          throw new InputError(
            `${first.name} and ${node.name} both have ${name}(); only one node may`,
          );
      }
    }
    if (declaration.power && !eps) {
      throw new InputError(
        `${this.hub.name} is on no supply: no node has switchedChannels(), or a part that needs it, such as mppt()`,
      );
    }
  }

  private useOf(node: NodeOutline): ChannelSpec['use'] {
    if (node.hasSpare) return 'manual';
    if (node === this.hub) return 'always';
    return node.parts.some(({ role }) => role === 'essential') ? 'essential' : 'optional';
  }

  private listChannels(): Required<ChannelSpec>[] {
    const { nodes, eps, declaration } = this;
    if (!eps) return [];
    const all = [
      ...nodes
        .filter((node) => node !== eps)
        .flatMap((node) =>
          node.computers.map((name) => ({ name, use: this.useOf(node), subsystem: node.name })),
        ),
      ...nodes.flatMap(({ name: subsystem, parts }) =>
        parts.flatMap(({ channels = [] }) =>
          channels.map((each) => ({ ...each, subsystem: each.subsystem ?? subsystem })),
        ),
      ),
    ];
    const owners = nodes.map(({ name }) => name);
    const stray = all.find(({ subsystem }) => !owners.includes(subsystem));
    if (stray)
      throw new InputError(
        `${stray.name}: ${unknownName('subsystem', stray.subsystem, owners).message}`,
      );
    const names = all.map(({ name }) => name);
    const twice = findRepeated(names);
    if (twice !== undefined) throw new InputError(`two loads have the channel ${twice}`);
    if (all.length > MOST_CHANNELS)
      throw new InputError(`the EPS has at most ${MOST_CHANNELS} channels`);
    const order = declaration.power?.channels ?? [];
    const unknown = order.find((name) => !names.includes(name));
    if (unknown !== undefined) throw unknownName('channel', unknown, names);
    return inOrderOf(order, all, ({ name }) => name);
  }
}

export const factsOf = ({ parts }: NodeOutline): SharedFact[] =>
  parts.flatMap(({ shares = [] }) => shares);

/** Those that `order` names, in that order, and then the rest as they were. */
export function inOrderOf<Item>(
  order: readonly string[],
  items: readonly Item[],
  nameOf: (item: Item) => string,
): Item[] {
  const placeOf = (item: Item): number =>
    order.includes(nameOf(item)) ? order.indexOf(nameOf(item)) : order.length;
  return items.toSorted((left, right) => placeOf(left) - placeOf(right));
}
