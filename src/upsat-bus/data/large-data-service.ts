import { bytes, noted, u8 } from '../../core/layout/index.js';
import { seconds } from '../../core/time.js';
import type { Part } from '../../flight/net/parts.js';
import { u16le } from '../dialect/numbers.js';
import { command, defineService, report } from '../dialect/service.js';

export const UPLINK_PART_BYTES = 192;
export const DOWNLINK_PART_BYTES = 195;
/** After this silence COMMS drops an uplink. */
export const UPLINK_TIMEOUT = seconds(6);
/** For this long after it last sent a part, COMMS can send any of them again. */
export const DOWNLINK_TIMEOUT = seconds(12);

const unit = noted(u8, 'Names the transfer');
const part = noted(u16le, 'From 0');
const piece = { unit, part, content: bytes('rest') };

export const largeDataService = defineService(13, {
  firstDownlinkPart: report(1, 'The first part of a long report', piece),
  middleDownlinkPart: report(2, 'A part of a long report', piece),
  lastDownlinkPart: report(3, 'The last part of a long report', piece),
  downlinkAborted: report(4, 'A long report is no longer held', { unit }),
  confirmDownlink: command(5, 'Say that all parts have come', { unit, parts: u16le }),
  repeatPart: command(6, 'Ask for a part again', { unit, part }),
  abortDownlink: command(8, 'Give up a long report', { unit }),
  firstUplinkPart: command(9, 'The first part of a long command', piece),
  middleUplinkPart: command(10, 'A part of a long command', piece),
  lastUplinkPart: command(11, 'The last part of a long command', piece),
  abortUplink: command(13, 'Give up a long command', { unit }),
  partReceived: report(14, 'A part has come', { unit, part }),
  uplinkAborted: report(16, 'A long command has been dropped', { unit }),
});

export const placeOf = ({ index, isLast }: Part): 'first' | 'middle' | 'last' =>
  index === 0 ? 'first' : isLast ? 'last' : 'middle';
