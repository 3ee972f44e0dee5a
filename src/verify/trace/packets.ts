import { toHex } from '../../core/bytes.js';
import { Reassembler } from '../../flight/net/can-segments.js';
import { qualify } from '../../ground/protocol.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import type { TraceFile } from './trace-file.js';

/** A packet's bytes are shown up to here. */
const SHOWN_BYTES = 64;

/** Marks each packet as it arrives: at the ground, and over each line and bus between nodes. */
export function tracePackets(simulation: Simulation, file: TraceFile): void {
  const { world, ground, mission, spacecraft } = simulation;
  const { framing, maxPacketBytes } = spacecraft.links.umbilical;
  // A protocol remembers what it has seen, so the ground's own must not be shown any more.
  const protocol = mission.createProtocol();

  function mark(group: string, row: string, name: string, bytes?: Uint8Array): void {
    if (!file.takes(world.now)) return;
    const args = bytes && { length: bytes.length, hex: toHex(bytes.subarray(0, SHOWN_BYTES)) };
    file.instant(file.track(group, row), 'packet', name, world.now, args);
  }

  function markFrame(group: string, row: string, frame: Uint8Array): void {
    for (const bytes of protocol.split?.(frame) ?? [frame]) {
      const packet = protocol.decode(bytes);
      mark(group, row, packet.ok ? packet.name : 'other bytes', bytes);
    }
  }

  ground.packets.subscribe(({ node, name, bytes }) =>
    mark('ground', `from ${node || 'others'}`, name, bytes),
  );
  ground.replayed.subscribe(({ name, bytes }) => mark('ground', 'played back', name, bytes));
  ground.damage.subscribe(({ reason, bytes }) => mark('ground', 'damaged', reason, bytes));
  let lastCommandId = 0;
  ground.tracker.updates.subscribe(({ id, origin, command }) => {
    if (id <= lastCommandId) return;
    lastCommandId = id;
    const name = qualify(protocol, command.type.node, command.type.name);
    if (origin === 'ground') mark('ground', 'commands', name, command.packet);
  });

  for (const [line, { near, far }] of world.lines) {
    if (near.node === undefined || far.node === undefined) continue;
    for (const { node, received } of [near, far]) {
      const row = `to ${node ?? ''}`;
      const deframer = framing.deframer(maxPacketBytes, {
        frame: (frame) => markFrame(line, row, frame),
        damage: (reason) => mark(line, row, reason),
      });
      received.subscribe((bytes) => deframer.push(bytes));
    }
  }

  for (const [bus, traffic] of world.canBuses) {
    const reassembler = new Reassembler(Infinity, () => undefined);
    traffic.subscribe(({ sender, frames }) => {
      for (const frame of frames) {
        const message = reassembler.add(frame);
        if (message) markFrame(bus, `from ${sender.node}`, message);
      }
    });
  }
}
