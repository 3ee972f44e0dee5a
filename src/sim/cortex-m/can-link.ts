import { type Microseconds, ms, seconds } from '../../core/time.js';
import { bitsOf, CanEnd, type CanFrames, type CanOutcome } from '../buses/can-end.js';
import type { Alarm } from './chip-clock.js';
import type { Socket } from './peripheral.js';

/** By how much two bit rates may differ. */
const TOLERANCE = 0.015;
const [PASSIVE_FROM, OFF_FROM] = [128, 256];
const RECOVERY_BITS = 128 * 11;
/** A node that is alone would else cost an event for each of its tries, without end. */
const LONELY_PAUSE = ms(1);
const MOST_WAITING = 1024;

export interface CanFrame extends Omit<CanFrames, 'frames'> {
  readonly data: Uint8Array;
}

export interface CanSetting {
  readonly bitsPerSecond: number;
  /** It neither sends on the bus nor acknowledges. */
  readonly isSilent?: boolean;
  /** It hears itself and nothing else, and needs no acknowledgement. */
  readonly isLooped?: boolean;
}

export interface CanController {
  receive(frame: CanFrame): void;
  /** A frame of another node's was not understood. */
  noteError?(): void;
  /** It may have become able to send, or have other counts of errors. */
  goOn(): void;
}

const burstOf = ({ data, ...head }: CanFrame): CanFrames => ({ ...head, frames: [data] });

/** What any CAN controller does on its TX and RX pins, with the standard's counting of errors. */
export class CanLink {
  /** Nothing while it takes no part. */
  setting: CanSetting | undefined;
  transmitErrors = 0;
  receiveErrors = 0;
  private readonly listeners = new Map<CanEnd, (frames: CanFrames) => boolean>();
  /** The bus hands over a burst at its end, so this plays it again frame by frame. */
  private readonly waiting: (CanFrame | 'garbled')[] = [];
  private readonly arrival: Alarm;
  private readonly ended: Alarm;
  private readonly recovery: Alarm;
  private finish: (() => void) | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly controller: CanController,
  ) {
    this.arrival = socket.alarm(() => this.play());
    this.ended = socket.alarm(() => this.finish?.());
    this.recovery = socket.alarm(() => this.endRecovery());
    for (const { signal, end } of socket.pins.leads.values()) {
      if (signal === 'rx' && end instanceof CanEnd)
        this.listeners.set(end, (frames) => this.hear(end, frames));
    }
    socket.outside(() => this.listeners.forEach((listener, end) => end.listeners.add(listener)));
  }

  get isBusOff(): boolean {
    return this.transmitErrors >= OFF_FROM;
  }

  get isSending(): boolean {
    return this.finish !== undefined;
  }

  get canSend(): boolean {
    const { setting } = this;
    if (!setting || this.isSending || this.isBusOff) return false;
    return setting.isSilent !== true || setting.isLooped === true;
  }

  /** True while its RX pin never shows an idle bus. */
  get isBusHeld(): boolean {
    return this.socket.endAt('RX', 'rx', CanEnd)?.bus.isHeld() === true;
  }

  /** At a reset of its peripheral. */
  end(): void {
    this.setting = undefined;
    this.socket.outside(() =>
      this.listeners.forEach((listener, end) => end.listeners.delete(listener)),
    );
  }

  /** One try, while `canSend`. */
  send(frame: CanFrame, onEnd: (outcome: CanOutcome) => void): void {
    const { socket, ended } = this;
    const { isLooped = false, isSilent = false } = this.setting ?? {};
    const burst = burstOf(frame);
    const endAs = (outcome: CanOutcome, at: Microseconds): void => {
      const isLonely = outcome === 'unacknowledged' && this.transmitErrors >= PASSIVE_FROM;
      ended.set(isLonely ? at + LONELY_PAUSE : at);
      this.finish = () => {
        this.finish = undefined;
        if (outcome === 'sent') this.transmitErrors = Math.max(0, this.transmitErrors - 1);
        else if (!isLonely) this.transmitErrors += 8;
        if (isLooped) this.controller.receive(frame);
        onEnd(outcome);
      };
    };
    const end = isSilent ? undefined : socket.endAt('TX', 'tx', CanEnd);
    // One that does not hear its own first bit gives up there.
    const isHeard = isLooped || socket.endAt('RX', 'rx', CanEnd) === end;
    if (end && isHeard && this.agreesWith(end)) {
      this.finish = () => undefined;
      socket.outside(() =>
        end.bus.send(burst, (outcome) => endAs(isLooped ? 'sent' : outcome, socket.now)),
      );
    } else endAs(isLooped ? 'sent' : 'garbled', socket.now + this.timeOf(bitsOf(burst)));
  }

  /** Leaves bus-off, once the bus has been idle for long enough. */
  recover(): void {
    if (this.isBusOff && !this.recovery.isSet)
      this.recovery.set(this.socket.now + this.timeOf(RECOVERY_BITS));
  }

  /** No CAN is faster than 1 Mbit/s, which bounds how often a wild setting rings alarms. */
  private timeOf(bits: number): Microseconds {
    return (seconds(1) * bits) / Math.min(1e6, this.setting?.bitsPerSecond ?? 1e6);
  }

  private endRecovery(): void {
    if (!this.setting) return;
    if (this.isBusHeld) this.recover();
    else {
      this.transmitErrors = this.receiveErrors = 0;
      this.controller.goOn();
    }
  }

  private agreesWith({ bus }: CanEnd): boolean {
    return Math.abs((this.setting?.bitsPerSecond ?? 0) / bus.bitsPerSecond - 1) <= TOLERANCE;
  }

  private hear(end: CanEnd, { id, isExtended, remoteBytes, frames }: CanFrames): boolean {
    const { socket, setting, waiting } = this;
    if (!setting || setting.isLooped === true || this.isBusOff) return false;
    if (socket.endAt('RX', 'rx', CanEnd) !== end) return false;
    const isSound = this.agreesWith(end);
    if (waiting.length === 0 && frames.length > 0) this.arrival.set(socket.now);
    for (const data of frames.slice(0, MOST_WAITING - waiting.length))
      waiting.push(isSound ? { id, isExtended, remoteBytes, data } : 'garbled');
    return isSound && setting.isSilent !== true && socket.endAt('TX', 'tx', CanEnd) === end;
  }

  private play(): void {
    const { waiting, controller, receiveErrors } = this;
    const [frame, next] = [waiting.shift(), waiting[0]];
    if (next !== undefined)
      this.arrival.set(
        this.socket.now + (next === 'garbled' ? 0 : this.timeOf(bitsOf(burstOf(next)))),
      );
    if (frame === undefined || !this.setting) return;
    if (frame === 'garbled') {
      this.receiveErrors = Math.min(255, receiveErrors + 1);
      controller.noteError?.();
    } else {
      this.receiveErrors = receiveErrors >= PASSIVE_FROM ? 120 : Math.max(0, receiveErrors - 1);
      controller.receive(frame);
    }
    controller.goOn();
  }
}
