import { InputError, lookUp, quote } from '../../core/errors.js';
import type { FlyableNode, PortSource } from '../../spacecraft/flyable.js';
import type { Mission } from '../../spacecraft/mission.js';
import type { Section } from './board-settings.js';

/** The names of a node's ports, by the section of the board file that wires them. */
export type Needs = Readonly<Record<Section, readonly string[]>>;

export function findFlyable(mission: Mission, name: string): { name: string; node: FlyableNode } {
  const nodes = Object.entries(mission.flyable ?? {});
  if (nodes.length === 0)
    throw new InputError(
      `${mission.name} has no node that can fly; see "flyable" in docs/linux.md`,
    );
  return lookUp('flyable node', name, new Map(nodes.map(([name, node]) => [name, { name, node }])));
}

/** Learns what a node takes, and opens nothing. */
export function needsOf(node: FlyableNode): Needs {
  const none = (): string[] => [];
  const needs = { serial: none(), i2c: none(), switches: none(), inputs: none(), analog: none() };
  const memories = none();
  const noteIn =
    (names: string[]) =>
    (name: string): never => {
      // A memory's name becomes that of a file.
      if (!/^\w[\w.-]*$/.test(name)) throw new InputError(`${quote(name)} is no name for a port`);
      if (names.includes(name)) throw new InputError(`the node takes the port "${name}" twice`);
      names.push(name);
      return {} as never;
    };
  node.ports({
    serial: noteIn(needs.serial),
    memory: noteIn(memories),
    i2c: noteIn(needs.i2c),
    powerSwitch: noteIn(needs.switches),
    digitalInput: noteIn(needs.inputs),
    analogInput: noteIn(needs.analog),
    sandbox: () => ({}) as never,
  } satisfies PortSource);
  return needs;
}
