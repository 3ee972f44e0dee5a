import { fromHex, toHex } from '../../src/core/bytes.js';
import { Writer } from '../../src/core/layout/index.js';
import { closePacket, openPacket, parsePacket } from '../../src/upsat-bus/dialect/packet.js';
import { hdlc } from '../../src/protocol/framing/escaped.js';
import { ask } from './rig.js';

/** A sound packet around any data in hex. Unless told otherwise, a ping from the umbilical. */
export function packetOf(header, data = '') {
  const writer = new Writer();
  const usual = { isCommand: true, appId: 1, peerId: 7, sequenceCount: 0, ack: 0 };
  openPacket(writer, { ...usual, service: 17, subtype: 1, ...header });
  writer.put(fromHex(data));
  return closePacket(writer);
}

/** The packets that arrive from now on at one end of a UART: `near` is the OBC's. */
export function tap(sat, line, end = 'far') {
  const packets = [];
  const deframer = hdlc.deframer(4096, {
    frame(frame) {
      const bytes = frame.slice();
      packets.push({ ...parsePacket(bytes), bytes, hex: toHex(bytes), at: sat.now });
    },
    damage: () => undefined,
  });
  const stop = sat.world.lines.get(line)[end].received.subscribe((bytes) => deframer.push(bytes));
  return Object.assign(packets, { stop });
}

/** Writes at the end of a UART that is not the OBC's. */
export const write = (sat, line, bytes) => sat.world.lines.get(line).far.write(bytes);

/** Sends packets as they are along the umbilical, and gives those that come back within 1 s. */
export function exchange(sat, ...packets) {
  const heard = tap(sat, 'umbilical');
  for (const packet of packets) write(sat, 'umbilical', hdlc.encode(packet));
  sat.run('1s');
  heard.stop();
  return heard.filter(({ peerId }) => peerId >= 6);
}

export const report = (sat, node, structure) =>
  ask(sat, `${node}.reportHousekeeping`, { structure })[0];

export const ofType = (packets, service, subtype) =>
  packets.filter((each) => each.service === service && each.subtype === subtype);

/** Flies on into the next pass, with the umbilical still plugged in. Gives the frames heard from then. */
export function toPass(sat) {
  while (sat.truth('station.elevation') < 7) sat.run('10s');
  const frames = [];
  sat.station.modem.heard.subscribe(({ frame }) => frames.push({ at: sat.now, frame }));
  return frames;
}

export const gapsOf = (times) => times.slice(1).map((time, index) => time - times[index]);
export const resetsOf = (sat, node) => sat.resets.filter((reset) => reset.node === node);
