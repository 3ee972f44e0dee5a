import { contribute, defineSpacecraft, fdirBench } from '../../src/index.js';
import { loaded } from '../../src/spacecraft/declaration/device.js';

export const [{ profile: benchProfile }] = fdirBench.nodes;
export const benchDictionary = benchProfile.dictionary;

/** The same spacecraft, but that `change(board, world)` gives ports to put in place of one node's own. */
export function withPorts({ declaration }, name, change) {
  const swap = {
    name: 'swap',
    design: () =>
      contribute({
        devices: { world: loaded(({ world }) => world) },
        prepare: (board) => ({ ...board, ...change(board, board.world) }),
      }),
  };
  const node = declaration.nodes[name];
  const nodes = { ...declaration.nodes, [name]: { ...node, parts: [swap, ...node.parts] } };
  return defineSpacecraft({ ...declaration, nodes });
}
