import { equalBytes } from '../../../core/bytes.js';
import { encode, Reader } from '../../../core/layout/index.js';
import { seconds } from '../../../core/time.js';
import { Topic } from '../../../core/topic.js';
import type { PacketLink } from '../../../flight/net/link.js';
import type { Uart } from '../../../hal/ports.js';
import { isCommandPacket } from '../../../protocol/space-packet.js';
import { commonEvents } from '../../common-entries.js';
import { type EventRecord, eventRecord, eventService } from '../../dialect/events.js';
import { APP } from '../../dialect/ids.js';
import { u32le } from '../../dialect/numbers.js';
import { addresseeOf, EXTENDED_PACKET_BYTES } from '../../dialect/packet.js';
import type { Profile } from '../../dialect/service.js';
import { echoOf, verificationService } from '../../dialect/verification.js';
import { announceBoot, pingEps } from '../../flight/duties.js';
import { recordEvents } from '../../flight/events.js';
import { POOLS, type Way } from '../../flight/exchange.js';
import { UpsatNode, toTick } from '../../flight/upsat-node.js';
import { keepClockInRange, serveTime } from '../../flight/time.js';
import { uartLink } from '../../flight/uart-link.js';
import type { Obc, ObcNode, ObcPorts } from './board.js';
import { startHousekeeping } from './housekeeping.js';

/** Takes in every node's events. A repeat, whose first receipt was lost, is only answered. */
function collectEvents(obc: Obc): void {
  const { node, subsystem, logged } = obc;
  const { epsBoots, commsBoots } = node.parameters;
  recordEvents(subsystem).subscribe(({ message, record }) => {
    logged.publish({ log: 'events', entry: encode(eventRecord, record) });
    subsystem.report(APP.onBoard, message, record);
  });
  for (const [from, boots] of [[APP.eps, epsBoots], [APP.comms, commsBoots], [APP.adcs]] as const) {
    let last: Uint8Array | undefined;
    const take = (record: EventRecord, packet: Uint8Array): void => {
      subsystem.report(from, verificationService.accepted, echoOf(packet));
      if (last && equalBytes(last, packet)) return;
      last = packet;
      if (record.event === commonEvents.boot.id)
        boots?.set(u32le.read(new Reader(record.data.subarray(1))));
      logged.publish({ log: 'events', entry: encode(eventRecord, record) });
      obc.show(packet);
    };
    subsystem.onReport(from, eventService.event, take);
    subsystem.onReport(from, eventService.errorEvent, take);
  }
}

/** All of the OBC but its card, schedule and payloads: routing, time, housekeeping and events. */
export function startObc(node: ObcNode, profile: Profile, ports: ObcPorts): Obc {
  const linkOn = (uart: Uart): PacketLink => uartLink(uart, EXTENDED_PACKET_BYTES);
  const [eps, adcs, comms] = [linkOn(ports.eps), linkOn(ports.adcs), linkOn(ports.comms)];
  const umbilical = linkOn(ports.umbilical);
  const show = (packet: Uint8Array): void => void umbilical.send(packet);
  const onBoard: Way = { send: (packet) => (show(packet), true) };
  const ways = new Map<number, Way>([
    [APP.onBoard, onBoard],
    [APP.eps, eps],
    [APP.adcs, adcs],
    [APP.comms, comms],
    [APP.ground, comms],
    [APP.umbilical, umbilical],
  ]);
  const subsystem = new UpsatNode(node, profile, {
    pools: POOLS.large,
    links: [eps, adcs, comms, umbilical],
    wayTo: (addressee) => ways.get(addressee),
  });
  const obc: Obc = { node, subsystem, logged: new Topic(), show };
  subsystem.exchange.passing.subscribe(({ packet, from }) => {
    const isForGround = addresseeOf(packet) === APP.ground && !isCommandPacket(packet);
    if (isForGround && from !== umbilical) show(packet);
  });
  node.parameters.linkTick.source = () => toTick(subsystem.exchange.ranAt);
  node.parameters.idleTick.source = () => toTick(subsystem.idledAt) & 0xffff;
  serveTime(subsystem).subscribe(({ source, by }) => {
    if (source === APP.adcs && Math.abs(by) > seconds(1)) node.raise('clockSet');
  });
  keepClockInRange(subsystem);
  collectEvents(obc);
  startHousekeeping(obc);
  announceBoot(subsystem, ports.memory);
  pingEps(subsystem);
  return obc;
}
