import { defineSpacecraft, fdirBench } from '../../src/index.js';
import {
  bodyPanels,
  can,
  cubesat,
  deployer,
  lithiumIon,
  loadShedding,
  modes,
  mppt,
  node,
  operations,
  station,
  sunSynchronous,
  supervisor,
  timeMaster,
  uhfRadio,
} from '../../src/parts/index.js';
import { contribute, loaded } from '../../src/spacecraft/index.js';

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

/** A 2U of three nodes. `changes.nodes` are laid over its own. */
export const twoUnit = ({ onlyNodes, ...changes } = {}) =>
  defineSpacecraft({
    name: 'mine',
    body: cubesat('2U'),
    orbit: sunSynchronous({ altitudeKm: 550 }),
    stations: [station({ name: 'Tartu', latitudeDeg: 58.26, longitudeDeg: 26.46 })],
    power: { battery: lithiumIon({ series: 2, parallel: 1 }), panels: bodyPanels() },
    buses: { can: can({ isRedundant: true }) },
    ...changes,
    nodes: onlyNodes ?? {
      obc: node({ parts: [modes(), timeMaster(), operations()] }),
      eps: node({ parts: [mppt(), loadShedding(), deployer(), supervisor()] }),
      comms: node({ parts: [uhfRadio()] }),
      ...changes.nodes,
    },
  });

/** One computer with no orbit. */
export const onABench = (options) =>
  defineSpacecraft({ name: 'mine', nodes: { obc: node(options) } });
