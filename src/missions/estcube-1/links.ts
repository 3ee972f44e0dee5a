import { Station } from '../../astro/index.js';
import { type MissionLinks, signedRadio } from '../../ground/index.js';
import { CALLSIGNS, icpFraming, MOST_PACKET_BYTES } from './wire.js';

export const links = {
  // Every UART on board is like it.
  umbilical: { framing: icpFraming, maxPacketBytes: MOST_PACKET_BYTES, baud: 115_200 },
  radio: signedRadio({ callsigns: CALLSIGNS, maxPacketBytes: MOST_PACKET_BYTES }),
  // Tartu.
  station: new Station({ latitudeDeg: 58.37, longitudeDeg: 26.73, heightKm: 0.07 }, 5),
} satisfies MissionLinks;
