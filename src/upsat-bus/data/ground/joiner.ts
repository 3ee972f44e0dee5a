import { Assembly, type Part } from '../../../flight/net/parts.js';
import type { Packet } from '../../../ground/protocol.js';
import { claimedSize } from '../../../protocol/space-packet.js';
import { EXTENDED_PACKET_BYTES } from '../../dialect/packet.js';
import { DOWNLINK_PART_BYTES, largeDataService } from '../large-data-service.js';

const { firstDownlinkPart, middleDownlinkPart, lastDownlinkPart } = largeDataService;
const PART_NAMES = [firstDownlinkPart.name, middleDownlinkPart.name, lastDownlinkPart.name];
const MOST_PARTS = Math.ceil(EXTENDED_PACKET_BYTES / DOWNLINK_PART_BYTES);

/** Nothing unless the packet is TM[13,1], 2 or 3. */
export function downlinkPartOf({ name, values }: Packet): (Part & { unit: number }) | undefined {
  if (!PART_NAMES.includes(name)) return undefined;
  const { unit, part, content } = values as { unit: number; part: number; content: Uint8Array };
  if (part >= MOST_PARTS) return undefined;
  return { unit, index: part, isLast: name === lastDownlinkPart.name, bytes: content };
}

/** One long report on its way down, whose parts may come in any order. */
export class Joiner {
  /** As far as is known. The first part tells it by its header, and the last by its number. */
  partCount = 1;
  private readonly assembly = new Assembly(EXTENDED_PACKET_BYTES);
  private readonly heard = new Set<number>();

  get missing(): number[] {
    const all = Array.from({ length: this.partCount }, (_, index) => index);
    return all.filter((index) => !this.heard.has(index));
  }

  /** Gives the report once it is whole. */
  add(part: Part): Uint8Array | undefined {
    const { index, isLast, bytes } = part;
    if (this.assembly.add(part)) return undefined;
    const claimed = index === 0 ? Math.ceil(claimedSize(bytes) / DOWNLINK_PART_BYTES) : 0;
    const atLeast = Math.max(this.partCount, claimed, index + (isLast ? 1 : 2));
    this.partCount = Math.min(MOST_PARTS, atLeast);
    this.heard.add(index);
    return this.assembly.whole();
  }
}
