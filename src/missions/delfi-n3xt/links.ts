import type { MissionLinks } from '../../ground/index.js';
import { hdlc } from '../../protocol/index.js';
import { DelfiStation, MOST_FRAME_BYTES } from './ground/station.js';

export const links = {
  umbilical: { framing: hdlc, maxPacketBytes: MOST_FRAME_BYTES },
  radio: {
    createTerminal: (modem, { security, now, sender }) =>
      new DelfiStation(modem, security.key, now, sender),
  },
} satisfies MissionLinks;
