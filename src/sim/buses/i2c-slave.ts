import type { Microseconds } from '../../core/time.js';
import { I2C_GENERAL_CALL, I2C_MOST_BYTES } from '../../hal/ports.js';
import type { Part } from '../part.js';
import type { Follower } from './i2c-wires.js';

/** A device as the bus sees it. It must not keep the arrays that it is handed. */
export interface I2cTarget {
  /** With a part, it gains the faults that hold a line, and is reset with that part. */
  readonly part?: Part;
  /** Whether it answers to its address now. It must change nothing. */
  acknowledges(): boolean;
  /** All that was written, once a stop or a start has followed. A broken transfer gives a part. */
  write(bytes: Uint8Array): void;
  /** A slave cannot know how much will be read. Bytes that it leaves alone read as 0xFF. */
  read(into: Uint8Array): void;
  /** The master has clocked out so many more of those bytes. For what a read moves on or clears. */
  taken?(count: number): void;
  /** A target without it ignores the general call. */
  generalCall?(bytes: Uint8Array): void;
  /** How long it holds the clock low after acknowledging its own address. */
  readonly stretch?: Microseconds;
}

/** What a pull-up makes of a byte that nobody sends. */
export const UNDRIVEN = 0xff;
const BITS = 8;

/** A slave's I²C controller: a shift register and a count of clocks. It has no time-out. */
export class I2cSlave implements Follower {
  isConnected = true;
  stretchesUntil: Microseconds = 0;
  /** Damage that pulls a line low whatever the controller does, as a count for each line. */
  readonly damage = { sda: 0, scl: 0 };
  /** Called once, when a lock-up has passed. */
  private onFreed: (() => void) | undefined;
  private state: 'idle' | 'address' | 'receiving' | 'sending' = 'idle';
  private isDrivingData = false;
  private isDrivingClock = false;
  private isCalledGenerally = false;
  private isAcknowledged = false;
  /** Rising edges in this byte: eight for its bits, and the ninth for the acknowledgement. */
  private clocks = 0;
  private shifted = 0;
  private readonly buffer = new Uint8Array(I2C_MOST_BYTES);
  private index = 0;

  constructor(
    readonly address: number,
    readonly target: I2cTarget,
  ) {}

  get pullsData(): boolean {
    return this.isDrivingData || this.damage.sda > 0;
  }

  get pullsClock(): boolean {
    return this.isDrivingClock || this.damage.scl > 0;
  }

  get isIdle(): boolean {
    return this.state === 'idle';
  }

  answers(): boolean {
    return this.isConnected && this.target.acknowledges();
  }

  answersGeneralCall(): boolean {
    return this.target.generalCall !== undefined && this.answers();
  }

  /** Drops whatever it was doing, and lets go of both lines. */
  reset(): void {
    const { onFreed } = this;
    this.onFreed = undefined;
    this.state = 'idle';
    this.isDrivingData = this.isDrivingClock = false;
    this.stretchesUntil = 0;
    onFreed?.();
  }

  /** Throws the controller into sending a zero byte, or into a stretch that never ends. */
  lockUp(line: 'sda' | 'scl', onFreed: () => void): void {
    this.reset();
    this.onFreed = onFreed;
    this.state = 'sending';
    this.buffer.fill(UNDRIVEN)[0] = 0;
    this.index = 0;
    this.clocks = 1;
    if (line === 'sda') this.isDrivingData = true;
    else this.isDrivingClock = true;
  }

  endLockUp(): void {
    if (this.onFreed) this.reset();
  }

  onStart(): void {
    // The edge was its own.
    if (this.isDrivingData) return;
    this.onStop();
    this.state = 'address';
    this.clocks = 0;
  }

  onStop(): void {
    const received = this.state === 'receiving' ? this.index : 0;
    this.reset();
    if (received === 0 || !this.target.acknowledges()) return;
    const bytes = this.buffer.subarray(0, received);
    if (this.isCalledGenerally) this.target.generalCall?.(bytes);
    else this.target.write(bytes);
  }

  onClockRise(isDataHigh: boolean): void {
    if (this.clocks++ < BITS) this.shifted = ((this.shifted << 1) | Number(isDataHigh)) & 0xff;
    else this.isAcknowledged = !isDataHigh;
  }

  onClockFall(at: Microseconds): void {
    if (this.clocks === BITS) this.endBits();
    else if (this.clocks > BITS) this.endByte(at);
    if (this.state !== 'sending' || this.clocks >= BITS) return;
    this.isDrivingData = (((this.buffer[this.index] ?? UNDRIVEN) << this.clocks) & 0x80) === 0;
  }

  /** The receiver of a byte acknowledges it by pulling the data line low for the ninth clock. */
  private endBits(): void {
    if (this.state === 'sending') {
      this.isDrivingData = false;
      if (!this.onFreed) this.target.taken?.(1);
    } else if (!(this.state === 'address' ? this.takeAddress() : this.takeByte())) this.reset();
    else this.isDrivingData = true;
  }

  private takeAddress(): boolean {
    this.isCalledGenerally = this.shifted === I2C_GENERAL_CALL;
    if (this.isCalledGenerally) return this.answersGeneralCall();
    return this.shifted >> 1 === this.address && this.answers();
  }

  private takeByte(): boolean {
    if (this.index === I2C_MOST_BYTES || !this.answers()) return false;
    this.buffer[this.index++] = this.shifted;
    return true;
  }

  private endByte(at: Microseconds): void {
    this.clocks = 0;
    this.isDrivingData = false;
    if (this.state === 'address') {
      this.index = 0;
      this.state = this.shifted & 1 ? 'sending' : 'receiving';
      if (this.state === 'sending') this.target.read(this.buffer.fill(UNDRIVEN));
      if (!this.isCalledGenerally) this.stretchesUntil = at + (this.target.stretch ?? 0);
    } else if (this.state === 'sending') {
      if (this.isAcknowledged) this.index++;
      else this.reset();
    }
  }
}
