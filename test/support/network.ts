import { startNode } from '../../src/flight/kernel/node.js';
import { serialLink } from '../../src/flight/net/link.js';
import { serveTest } from '../../src/flight/pus/services/st17-test.js';
import { startPus } from '../../src/flight/pus/start.js';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { simulate } from '../../src/missions/simulate.js';
import { defineDictionary } from '../../src/protocol/dictionary.js';
import { cobs } from '../../src/protocol/framing/cobs.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { testService } from '../../src/protocol/pus/services/st17-test.js';
import { SerialLine } from '../../src/sim/buses/serial-line.js';
import { Processor } from '../../src/sim/processor.js';
import { farEndOf } from '../../src/spacecraft/mission.js';
import { listen } from './rig.js';

const MAX_PACKET_BYTES = 1024;
const WAYS_DOWN = ['umbilical', 'radio'];

/** The far end of a line, as a second node's UART. */
function farPort({ toNode, fromNode }, life) {
  return {
    get freeBytes() {
      return toNode.freeBytes;
    },
    write: (bytes) => !life.isOver && toNode.write(bytes),
    onReceive: (receive) =>
      life.ended.subscribe(fromNode.delivered.subscribe((bytes) => life.enter(receive, bytes))),
  };
}

/**
 * Several nodes on serial lines, already booted. Each is `{ apid, via, ground, hub }`: `via` gives
 * the neighbour for each APID, and `ground` lists neighbours, `umbilical` or `radio`. Two nodes that
 * name each other are joined by the line `a-b`. `on[name]` is a node's running `Pus`.
 */
export async function network(nodes, { baud = {} } = {}) {
  const specs = Object.entries(nodes);
  const profiles = specs.map(([name, { apid }]) =>
    definePus(defineDictionary({ name, apid }), { services: [testService] }),
  );
  const on = {};
  const routes = {};
  const lines = {};

  function build(world) {
    const lineBetween = (node, other) => {
      const name = WAYS_DOWN.includes(other) ? other : [node, other].sort().join('-');
      const options = { name, about: '', node, baud: baud[name] ?? 115_200 };
      return (lines[name] ??= Object.assign(new SerialLine(world, options), { owner: node }));
    };
    specs.forEach(([name, spec], index) => {
      const others = new Set([...Object.values(spec.via), ...(spec.ground ?? [])]);
      const own = [...others].map((other) => [other, lineBetween(name, other)]);
      const boot = (board, life) => {
        const links = new Map(
          own.map(([other, line]) => {
            const uart = line.owner === name ? line.port(life) : farPort(line, life);
            return [other, serialLink(uart, cobs, MAX_PACKET_BYTES)];
          }),
        );
        routes[name] = ({ via, ground = [], hub }) => ({
          nodes: new Map(Object.entries(via).map(([apid, other]) => [+apid, links.get(other)])),
          ground: ground.map((other) => links.get(other)),
          hub,
        });
        const profile = profiles[index];
        const node = startNode(board, profile.dictionary);
        on[name] = startPus(node, { profile, link: routes[name](spec), services: [serveTest()] });
      };
      new Processor(world, { name, about: '', boot });
    });
    const links = Object.fromEntries(
      WAYS_DOWN.filter((way) => lines[way]).map((way) => [
        way,
        farEndOf(lines[way], cobs, MAX_PACKET_BYTES),
      ]),
    );
    return { links, mode: () => 'nominal', invariants: () => [] };
  }

  const createProtocol = () => new PusProtocol(profiles);
  const monitors = { source: 'none', monitors: [], actions: [] };
  const sat = await simulate({ name: 'network', createProtocol, build }, { monitors });
  const heard = listen(sat);
  sat.run('20ms');
  const reroute = (name, spec) => on[name].network.router.use(routes[name](spec));
  return { sat, heard, on, lines, reroute, createProtocol };
}
