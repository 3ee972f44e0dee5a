import { equalBytes } from '../../core/bytes.js';
import {
  decode,
  duration,
  encode,
  i32,
  type Layout,
  LayoutError,
  type Siblings,
  Writer,
} from '../../core/layout/index.js';
import { ms } from '../../core/time.js';
import { finishPacket, CRC_BYTES } from '../space-packet.js';
import { parseTelecommand } from './packets.js';
import type { PusProfile } from './profile.js';
import type { MessageSpec, Service } from './service.js';
import { statisticsService } from './services/st04-statistics.js';
import { timeService } from './services/st09-time.js';
import { timeScheduleService } from './services/st11-time-schedule.js';
import { eventActionService } from './services/st19-event-action.js';
import { sequenceService } from './services/st21-sequences.js';
import { positionScheduleService } from './services/st22-position-schedule.js';
import { fileService } from './services/st23-files.js';
import { DEFAULT_TAILORING, type Tailoring } from './tailoring.js';
import { vocabularyOf } from './vocabulary.js';

/** Those whose messages hold a relative time, or a command that may. */
const SERVICES: readonly Service[] = [
  statisticsService,
  timeService,
  timeScheduleService,
  eventActionService,
  sequenceService,
  positionScheduleService,
  fileService,
];

/** The tailoring of what is stored in format 1, where relative times are counts of milliseconds. */
export function formerTailoring(tailoring: Tailoring): Tailoring {
  const isDefault = tailoring.relativeTime === DEFAULT_TAILORING.relativeTime;
  const relativeTime = isDefault ? duration(i32, ms(1)) : tailoring.relativeTime;
  return { ...tailoring, relativeTime, reportingInterval: tailoring.interval };
}

function messagesIn(
  { dictionary }: PusProfile,
  tailoring: Tailoring,
  type: number,
): readonly MessageSpec[] {
  const service = SERVICES.find((each) => each.type === type);
  return service ? Object.values(service.messages(vocabularyOf(dictionary, tailoring))) : [];
}

type Layouts = Readonly<Record<'former' | 'present', MessageSpec['layout']>>;

/** Reads what was stored in format 1. It serves commands for other nodes too, by the same tailoring. */
export class FormerMessages {
  private readonly byService = new Map<number, ReadonlyMap<number, Layouts>>();

  constructor(private readonly profile: PusProfile) {}

  /** Nothing for a service whose messages are as they were. */
  layoutsOf(service: number, subtype: number): Layouts | undefined {
    let known = this.byService.get(service);
    if (!known) {
      const { profile } = this;
      const former = messagesIn(profile, formerTailoring(profile.tailoring), service);
      known = new Map(
        messagesIn(profile, profile.tailoring, service).map(({ subtype: key, layout }, index) => [
          key,
          { former: former[index]?.layout ?? layout, present: layout },
        ]),
      );
      this.byService.set(service, known);
    }
    return known.get(subtype);
  }

  /** The command that means the same now, with the same ids. One that was not sound stays as it is. */
  readonly upgrade = (packet: Uint8Array): Uint8Array => this.rewrite(packet, 'former', 'present');

  /** The command as format 1 had it, by which a checksum of that time is recognised. */
  readonly downgrade = (packet: Uint8Array): Uint8Array =>
    this.rewrite(packet, 'present', 'former');

  private rewrite(packet: Uint8Array, from: keyof Layouts, to: keyof Layouts): Uint8Array {
    const command = parseTelecommand(packet);
    const layouts = command.ok ? this.layoutsOf(command.service, command.subtype) : undefined;
    if (!command.ok || !layouts) return packet;
    const values = decode(layouts[from], command.data);
    if (!values.ok) return packet;
    try {
      const inner = (each: Uint8Array): Uint8Array => this.rewrite(each, from, to);
      const data = encode(layouts[to], rewriteWithin(layouts[to], values.value, inner) as Siblings);
      if (equalBytes(data, encode(layouts[from], values.value))) return packet;
      const writer = new Writer(packet.length);
      writer.put(packet.subarray(0, packet.length - command.data.length - CRC_BYTES));
      writer.put(data);
      return finishPacket(writer, true);
    } catch (error) {
      // It has outgrown a packet, or the tailoring. Its release is then refused, and reported.
      if (error instanceof LayoutError) return packet;
      throw error;
    }
  }
}

function rewriteWithin(
  layout: Layout,
  value: unknown,
  rewrite: (packet: Uint8Array) => Uint8Array,
): unknown {
  if (layout.kind === 'packet') return rewrite(value as Uint8Array);
  if (layout.kind === 'list')
    return (value as readonly unknown[]).map((item) => rewriteWithin(layout.item, item, rewrite));
  if (layout.kind !== 'record') return value;
  return Object.fromEntries(
    Object.entries(layout.fields).map(([name, field]) => [
      name,
      rewriteWithin(field, (value as Siblings)[name], rewrite),
    ]),
  );
}
