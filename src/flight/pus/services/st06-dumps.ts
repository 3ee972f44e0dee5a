import { crc16 } from '../../../core/crc.js';
import { encode, u16 } from '../../../core/layout/index.js';
import type { Outcome } from '../../../core/refusal.js';
import { type Sequence, Signal } from '../../../core/sequence.js';
import { type Microseconds, ms, seconds } from '../../../core/time.js';
import type { Message } from '../../../protocol/pus/service.js';
import { type Area, batchesOf, checksumOf, type Space } from '../../memory/areas.js';
import type { PusRequest } from '../request.js';
import type { Pus } from '../serve.js';
import type { Block } from './st06-loads.js';

/** A dump goes on only while the link has room for this many packets, so that others get through. */
const FREE_PACKETS = 2;
const LINK_POLL: Microseconds = ms(50);
const LINK_PATIENCE: Microseconds = seconds(60);
const CHECK_PAUSE: Microseconds = ms(1);

type Check = Area & { readonly checksum: number };

/** The report that carries a dump, and the fields that come before its blocks. */
interface DumpReport<Target> {
  readonly message: Message<'report', NoInfer<Target> & { readonly blocks: readonly Block[] }>;
  readonly target: Target;
}

/** Reads of any length, which keep to a rate, leave room on the link, and can be aborted. */
export class Dumps {
  private readonly aborted = new Signal();
  /** Shared, so that several dumps together keep to the rate. */
  private nextReportAt: Microseconds = 0;

  constructor(
    private readonly pus: Pus,
    private readonly bytesPerSecond: number,
  ) {}

  abortAll(): void {
    this.aborted.raise();
  }

  *dump<Target extends object>(
    space: Space,
    areas: readonly Area[],
    request: PusRequest,
    { message, target }: DumpReport<Target>,
  ): Sequence<Outcome> {
    const { downlink, profile } = this.pus;
    const { address, count } = profile.tailoring;
    const batches = batchesOf(goodAreas(space, areas, request), {
      roomBytes: downlink.maxDataBytes - encode(message.layout, { ...target, blocks: [] }).length,
      overheadBytes: address.sizeBytes + count.sizeBytes + u16.sizeBytes,
      wordBytes: space.memory.wordBytes,
    });
    for (const batch of batches) {
      const refusal = yield* this.awaitTurn();
      if (refusal) return refusal;
      const blocks: Block[] = [];
      for (const area of batch) {
        const data = space.read(area);
        if (typeof data === 'string') return data;
        blocks.push({ offset: area.offset, data, checksum: crc16(data) });
      }
      request.reply(message, { ...target, blocks });
    }
    return undefined;
  }

  /** Hands the checksums of the good areas to `report`. */
  *check(
    space: Space,
    areas: readonly Area[],
    request: PusRequest,
    report: (checks: readonly Check[]) => void,
  ): Sequence<Outcome> {
    const checks: Check[] = [];
    for (const area of goodAreas(space, areas, request)) {
      const work = checksumOf(space, area);
      let step = work.next();
      for (; step.done !== true; step = work.next()) {
        if (yield* this.aborted.wait(CHECK_PAUSE)) return 'aborted';
      }
      if (typeof step.value === 'string') return step.value;
      checks.push({ ...area, checksum: step.value });
    }
    if (checks.length > 0) report(checks);
    return undefined;
  }

  private *awaitTurn(): Sequence<Outcome> {
    const { node, downlink, profile } = this.pus;
    const { maxPacketBytes } = profile.tailoring;
    const turnAt = Math.max(node.now(), this.nextReportAt);
    this.nextReportAt = turnAt + seconds(maxPacketBytes / this.bytesPerSecond);
    for (let pause = turnAt - node.now(); node.now() < turnAt + LINK_PATIENCE; pause = LINK_POLL) {
      if (yield* this.aborted.wait(pause)) return 'aborted';
      if (downlink.link.freeBytes() >= FREE_PACKETS * maxPacketBytes) return undefined;
    }
    return 'timeout';
  }
}

/** A bad area is refused on its own. */
function goodAreas(space: Space, areas: readonly Area[], request: PusRequest): Area[] {
  request.each(areas, (area) => (space.allows(area) ? undefined : 'bad-data'));
  return areas.filter((area) => space.allows(area));
}
