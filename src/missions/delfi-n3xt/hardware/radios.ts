import {
  BoundedQueue,
  concatBytes,
  encode,
  type Microseconds,
  seconds,
  Timer,
  Topic,
  toSeconds,
  Writer,
} from '../../../core/index.js';
import { bytesOnAir, type Fault } from '../../../sim/index.js';
import {
  BASE_BITS_PER_SECOND,
  guardedValue,
  MOST_UPLINK_BYTES,
  OPCODES,
  type RadioName,
} from '../devices.js';
import { RADIO } from '../frames.js';
import { frameFor, hasHeader, HEADER_BYTES, HEADERS } from '../radio-frames.js';
import { Controller } from './controller.js';
import type { Feed, DelfiPlatform } from './platform.js';

const MOST_FRAMES = 16;
const RATES = [1, 2, 4, 8];

/** Commands that wait for the OBC, with the opcodes by which it fetches them. */
export class CommandBuffer {
  private readonly waiting = new BoundedQueue<Uint8Array>(MOST_FRAMES);
  private readonly count = new Uint8Array(1);

  add(command: Uint8Array): boolean {
    return command.length <= MOST_UPLINK_BYTES && this.waiting.push(command);
  }

  obey(bytes: Uint8Array): Uint8Array | undefined {
    const opcode = bytes[0];
    if (opcode === OPCODES.removeCommand) this.waiting.shift();
    this.count[0] = this.waiting.size;
    if (opcode === OPCODES.countCommands) return this.count;
    if (opcode !== OPCODES.getCommand) return undefined;
    const command = this.waiting.peek();
    return command ? concatBytes([Uint8Array.of(command.length), command]) : this.count;
  }

  clear(): void {
    while (this.waiting.shift());
  }
}

/** The PTRX or the ITRX: a receiver and a transmitter, each with a controller of its own. */
export class Transceiver {
  /** Each frame, once all of it has left the antenna. */
  readonly radiated = new Topic<Uint8Array>();
  /** A frame has begun to leave it. */
  readonly keyed = new Topic();
  private readonly commands = new CommandBuffer();
  private readonly waiting = new BoundedQueue<Uint8Array>(MOST_FRAMES);
  private readonly timer = new Timer(() => this.finish());
  private readonly writer = new Writer();
  private readonly rate = new Uint8Array(1);
  private readonly reports: Uint8Array[] = [];
  private readonly receiver: Controller;
  private readonly mute: Fault;
  private readonly deaf: Fault;
  private hasSent = false;

  constructor(
    private readonly platform: DelfiPlatform,
    name: RadioName,
    supply: Feed,
  ) {
    const { world } = platform;
    this.receiver = new Controller(platform, `${name}-rx`, {
      about: 'A receiver, with the radio’s housekeeping',
      supply,
      report: () => this.report(),
      obey: (bytes) => this.commands.obey(bytes),
      clear: () => this.commands.clear(),
    });
    const transmitter = new Controller(platform, `${name}-tx`, {
      about: 'A transmitter',
      supply,
      report: () => this.rate,
      obey: (bytes) => this.take(bytes),
      clear: () => this.clear(),
    });
    this.mute = transmitter.part.addFault('mute', {
      about: 'Its amplifier fails, though it takes frames as before',
    });
    this.deaf = this.receiver.part.addFault('deaf', {
      about: 'It loses lock, until its power is cycled',
      until: 'power-cycle',
    });
    let [framesSent, firstAt]: [number, Microseconds] = [0, NaN];
    this.keyed.subscribe(() => {
      if (framesSent++ === 0) firstAt = world.now;
    });
    const register = (key: string, about: string, read: () => number, unit?: string): void =>
      void world.truth.set(`${name}.${key}`, { about, unit, read });
    register('framesSent', `Frames that ${name} has radiated`, () => framesSent);
    register('firstSent', 'When it first radiated; NaN if never', () => toSeconds(firstAt), 's');
    register('rate', 'Of its downlink', () => this.bitsPerSecond, 'bit/s');
  }

  private get bitsPerSecond(): number {
    return (this.rate[0] ?? 1) * BASE_BITS_PER_SECOND;
  }

  /** A frame from the ground has ended. */
  offer(frame: Uint8Array): void {
    if (this.receiver.acknowledges() && !this.deaf.active && hasHeader(frame, HEADERS.command))
      this.commands.add(frame.subarray(HEADER_BYTES));
  }

  private take(bytes: Uint8Array): undefined {
    const rate = guardedValue(bytes, OPCODES.setRate);
    if (rate !== undefined && RATES.includes(rate)) this.rate[0] = rate;
    const frame = frameFor(bytes, this.writer);
    if (frame && this.waiting.push(frame) && this.waiting.size === 1) this.begin(frame);
  }

  private begin(frame: Uint8Array): void {
    const { timeline } = this.platform.world;
    this.hasSent = true;
    timeline.set(this.timer, timeline.now + seconds((8 * bytesOnAir(frame)) / this.bitsPerSecond));
    if (!this.mute.active) this.keyed.publish();
  }

  private finish(): void {
    const [frame, next] = [this.waiting.shift(), this.waiting.peek()];
    if (next) this.begin(next);
    if (frame && !this.mute.active) this.radiated.publish(frame);
  }

  private clear(): void {
    this.platform.world.timeline.cancel(this.timer);
    while (this.waiting.shift());
    this.rate[0] = 1;
    this.hasSent = false;
  }

  private report(): Uint8Array {
    const { hasSent } = this;
    const [radiates, hears] = [hasSent && !this.mute.active, !this.deaf.active];
    return (this.reports[4 * Number(hasSent) + 2 * Number(radiates) + Number(hears)] ??= encode(
      RADIO,
      {
        ...{ doppler: 408, rssi: hears ? 960 : 0, rxCurrent: 41, paTemp: 286, busVoltage: 752 },
        ...{ reflectedPower: radiates ? 140 : 0, forwardPower: radiates ? 975 : 0 },
        txCurrent: hasSent ? 270 : 0,
      },
    ));
  }
}

/** It takes every frame. No station listens to it. Returns a topic that tells when it comes on. */
export function addSBand(platform: DelfiPlatform, supply: Feed): Topic {
  const { truth } = platform.world;
  const keyed = new Topic();
  const report = new Uint8Array(2);
  let framesTaken = 0;
  new Controller(platform, 'stx', {
    about: 'The S-band transmitter',
    supply,
    report: () => report,
    obey(bytes) {
      if (bytes[0] === OPCODES.sendTelemetry) report[1] = ++framesTaken;
      const value = guardedValue(bytes, OPCODES.switch);
      if (value !== undefined) report[0] = Number(value === 1);
      if (value === 1) keyed.publish();
      return undefined;
    },
    clear: () => (report[0] = 0),
  });
  truth.set('stx.framesTaken', { about: 'Frames that it has been given', read: () => framesTaken });
  truth.set('stx.transmitting', { about: 'Whether it radiates', read: () => report[0] === 1 });
  return keyed;
}
