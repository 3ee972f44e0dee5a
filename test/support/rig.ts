import { fromHex, toHex } from '../../src/core/bytes.js';
import { Writer } from '../../src/core/layout/index.js';
import { startNode } from '../../src/flight/kernel/node.js';
import { serialLink } from '../../src/flight/net/link.js';
import { startPus } from '../../src/flight/pus/start.js';
import { presentValues } from '../../src/ground/commands.js';
import { frameFor } from '../../src/ground/ground.js';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { simulate } from '../../src/missions/simulate.js';
import { defineDictionary } from '../../src/protocol/dictionary.js';
import { cobs } from '../../src/protocol/framing/cobs.js';
import { ACKNOWLEDGE, beginTelecommand } from '../../src/protocol/pus/packets.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { SOURCE_IDS } from '../../src/protocol/pus/tailoring.js';
import { finishPacket } from '../../src/protocol/space-packet.js';
import { SerialLine } from '../../src/sim/buses/serial-line.js';
import { Processor } from '../../src/sim/processor.js';
import { farEndOf } from '../../src/spacecraft/mission.js';
import { witness } from './coverage/witness.js';

/**
 * A one-node mission around the code under test, already booted. `hardware(world)` may add parts;
 * `boot(node, { hardware, life })` runs at every boot, and returns the providers of `services`.
 */
export async function rig({
  dictionary = {},
  services = [],
  tailoring = {},
  hardware = () => undefined,
  boot = () => [],
  seed = 1,
  baud = 115_200,
}) {
  const profile = definePus(defineDictionary({ apid: 1, ...dictionary }), { services, tailoring });
  const { maxPacketBytes } = profile.tailoring;
  let node;
  const mission = {
    name: 'rig',
    about: 'A test rig',
    keyParameters: [],
    monitorSheets: {},
    failureSheets: {},
    createProtocol: () => new PusProtocol([profile]),
    build(world) {
      const parts = hardware(world);
      const line = new SerialLine(world, {
        name: 'umbilical',
        about: '',
        node: 'obc',
        baud,
      });
      new Processor(world, {
        name: 'obc',
        about: '',
        boot(board, life) {
          node = startNode(board, profile.dictionary);
          const link = serialLink(line.port(life), cobs, maxPacketBytes);
          startPus(node, { profile, link, services: boot(node, { hardware: parts, life }) ?? [] });
        },
      });
      const links = { umbilical: farEndOf(line, cobs, maxPacketBytes) };
      return { links, mode: () => 'nominal', invariants: () => [] };
    },
  };
  const monitors = { source: 'none', monitors: [], actions: [] };
  const sat = await simulate(mission, { seed, monitors });
  const heard = listen(sat);
  sat.run('20ms');
  return { sat, heard, profile, node: () => node };
}

/** Every packet that reaches the ground from now on. What crosses the line counts for coverage. */
export function listen(sat) {
  witness(sat);
  const packets = [];
  sat.ground.packets.subscribe((packet) => packets.push(packet));
  return packets;
}

export const valuesOf = (packets, name) =>
  packets.filter((packet) => packet.name === name).map(presentValues);
export const typesOf = (packets) => packets.map(({ service, subtype }) => `${service},${subtype}`);

/** Sends a command that must complete, and returns the values of its replies. */
export function ask(sat, name, args) {
  const record = sat.ground.send(name, args);
  if (!record.completed) throw new Error(`${name} ended ${record.status}: ${record.failures}`);
  return record.replies.map(presentValues);
}

/** Sends a command, and returns the failure codes that it gets. */
export const refusals = (sat, name, args) => sat.ground.send(name, args).failures;

/** Puts a packet on the line as it is, and returns what comes down in the next 200 ms. */
export function sendBytes(sat, packet) {
  const packets = [];
  const stop = sat.ground.packets.subscribe((each) => packets.push(each));
  const { umbilical } = sat.spacecraft.links;
  umbilical.write(frameFor(umbilical, packet));
  sat.run('200ms');
  stop();
  return packets;
}

/** A sound command packet around any data, given as bytes or in hex. */
export function commandPacket({ apid = 1, service, subtype, sequenceCount = 16_000 }, data) {
  const writer = new Writer(256);
  const sender = { acknowledge: ACKNOWLEDGE.all, sourceId: SOURCE_IDS.ground };
  beginTelecommand(writer, { apid, sequenceCount, service, subtype, ...sender });
  writer.put(typeof data === 'string' ? fromHex(data) : data);
  return finishPacket(writer, true);
}

/**
 * Sends TC[service,subtype] with data that no layout has checked. Gives the failure codes, and the
 * data of each other report in hex. One byte too many refuses even a command without arguments.
 */
export function sendData(sat, service, subtype, data) {
  const packets = sendBytes(sat, commandPacket({ service, subtype }, data));
  return {
    failures: packets.flatMap(({ meaning }) => meaning.verification?.failure?.code ?? []),
    replies: packets
      .filter((packet) => packet.service === service)
      .map(({ bytes, dataOffset }) => toHex(bytes.subarray(dataOffset, -2))),
  };
}

export const eventsOf = (sat, name) => sat.events.filter((event) => event.name === name);

export const isOn = (sat, part) => sat.world.parts.get(part).options.isPowered();
