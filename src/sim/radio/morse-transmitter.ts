import { type Microseconds, seconds, toSeconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { MorseKey } from '../../hal/morse.js';
import { type MorseMessage, readKeying } from '../../protocol/radio/morse.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';

/** It ends a message, being longer than the gap between words at 5 words a minute. */
const CLOSING_SILENCE = seconds(2);
/** Keying that never pauses is cut into messages of about 300 characters. */
const MOST_ELEMENTS = 2000;

interface MorseOptions {
  readonly name: string;
  /** The node that keys it. */
  readonly node: string;
  /** Whether the radio behind it has power and works. Asked each time that the key goes down. */
  canRadiate(): boolean;
  /** Told the length of each mark as it ends, for its energy. */
  onMark?(length: Microseconds): void;
}

/** A keyed carrier, and a listener beside its antenna who writes down all that it sends. */
export class MorseTransmitter {
  readonly part: Part;
  /** A message is told once the key has been up for 2 s. */
  readonly sent = new Topic<MorseMessage>();
  private readonly mute: Fault;
  private readonly silence = new Timer(() => this.closeMessage());
  private readonly record = { messages: 0, firstAt: NaN, lastAt: NaN };
  private lastMessage: MorseMessage | undefined;
  /** When the carrier came and went, in the message under way. */
  private edges: Microseconds[] = [];

  constructor(
    private readonly world: World,
    private readonly options: MorseOptions,
  ) {
    const { name, node } = options;
    const about = 'A carrier that is keyed in Morse';
    this.part = world.addPart({ name, kind: 'device', about, connectedTo: [node] });
    this.mute = this.part.addFault('mute', { about: 'The key no longer brings up the carrier' });
    world.models.push(this);
    this.registerTruths();
  }

  get isRadiating(): boolean {
    return this.edges.length % 2 === 1;
  }

  port(life: Life): MorseKey {
    life.ended.subscribe(() => this.release());
    return {
      set: (isDown) => {
        if (life.isOver) return;
        if (isDown) this.press();
        else this.release();
      },
    };
  }

  private press(): void {
    if (this.isRadiating || this.mute.active || !this.options.canRadiate()) return;
    this.world.timeline.cancel(this.silence);
    this.addEdge();
  }

  private release(): void {
    if (!this.isRadiating) return;
    const { now, timeline } = this.world;
    this.options.onMark?.(now - (this.edges.at(-1) ?? now));
    this.addEdge();
    if (this.edges.length >= MOST_ELEMENTS) this.closeMessage();
    else timeline.set(this.silence, now + CLOSING_SILENCE);
  }

  private addEdge(): void {
    const { world, record } = this;
    this.edges.push(world.now);
    world.trace.addNumber(world.now);
    record.lastAt = world.now;
    if (Number.isNaN(record.firstAt)) record.firstAt = world.now;
  }

  private closeMessage(): void {
    const { edges } = this;
    const keying = edges.slice(1).map((edge, index) => edge - (edges[index] ?? edge));
    this.edges = [];
    this.record.messages++;
    this.lastMessage = { at: edges[0] ?? NaN, keying, ...readKeying(keying) };
    this.sent.publish(this.lastMessage);
  }

  private registerTruths(): void {
    const { world, record } = this;
    const { name } = this.options;
    const register = (
      key: string,
      about: string,
      read: () => number | string,
      unit?: string,
    ): void => void world.truth.set(`${name}.${key}`, { about, unit, read });
    const firstAt = (): number => toSeconds(record.firstAt);
    const lastAt = (): number => toSeconds(this.isRadiating ? world.now : record.lastAt);
    const speed = (): number => this.lastMessage?.wordsPerMinute ?? NaN;
    register('firstSent', `When ${name} first radiated; NaN if never`, firstAt, 's');
    register('lastSent', `When ${name} last radiated; NaN if never`, lastAt, 's');
    register('messages', `Messages that ${name} has ended`, () => record.messages);
    register('text', 'The last of them, read from its keying', () => this.lastMessage?.text ?? '');
    register('wordsPerMinute', 'The speed of that message', speed);
  }
}
