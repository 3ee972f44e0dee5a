import { encode, type Siblings } from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import type { Message } from '../../protocol/pus/service.js';
import type { PusRequest } from './request.js';
import type { Pus } from './serve.js';

/**
 * Sends a report that ends in a list of any length, in as many packets as it needs and no faster
 * than the link takes them. Each entry must fit a packet by itself.
 */
export function* replyAtLength<Values>(
  { downlink, profile }: Pus,
  request: PusRequest,
  message: Message<'report', Values>,
  values: Values,
): Sequence {
  const [name = '', list] = Object.entries(message.layout.fields).at(-1) ?? [];
  if (list?.kind !== 'list') throw new RangeError(`${message.name} does not end in a list`);
  const entries = (values as Siblings)[name] as readonly unknown[];
  const roomBytes =
    downlink.maxDataBytes - encode(message.layout, { ...values, [name]: [] }).length;
  const mostEntries = typeof list.size === 'object' ? list.size.max : Infinity;
  let start = 0;
  do {
    yield* downlink.pacer.waitForRoom(profile.tailoring.maxPacketBytes);
    let end = start;
    for (let sizeBytes = 0; end < entries.length && end - start < mostEntries; end++) {
      sizeBytes += encode(list.item, entries[end]).length;
      if (sizeBytes > roomBytes && end > start) break;
    }
    request.reply(message, { ...values, [name]: entries.slice(start, end) });
    start = end;
  } while (start < entries.length);
}
