import { Station } from '../astro/station.js';
import type { MissionLinks } from '../ground/links.js';
import { hdlc } from '../protocol/framing/escaped.js';
import { BARE_RULES, EXTENDED_PACKET_BYTES } from './dialect/packet.js';
import { BAUD } from './flight/uart-link.js';
import { UpsatStation } from './ground/station.js';

export const links = {
  umbilical: {
    framing: hdlc,
    maxPacketBytes: EXTENDED_PACKET_BYTES,
    rules: BARE_RULES,
    baud: BAUD,
  },
  radio: { createTerminal: (modem) => new UpsatStation(modem) },
  // Patras, UPSat's home.
  station: new Station({ latitudeDeg: 38.29, longitudeDeg: 21.79, heightKm: 0.06 }, 5),
} satisfies MissionLinks;
