import type { Microseconds } from '../core/time.js';
import type { UnixTime } from '../core/utc.js';
import type { DataProbe } from './data-probe.js';
import type { FdirProbe } from './fdir-probe.js';
import type { TaskProbe } from './timing.js';

/** The ways in which a program can stop its processor. */
export type Crash = 'hard-fault' | 'stack-overflow' | 'out-of-memory';

export type ResetCause = 'power-on' | 'commanded' | 'watchdog' | 'external' | Crash;

/** The engine tells an exhausted stack or heap from other errors by their wording alone. */
export function crashOf(error: unknown): Crash {
  const message = error instanceof RangeError ? error.message : '';
  if (message.includes('call stack')) return 'stack-overflow';
  return message.includes('allocation failed') ? 'out-of-memory' : 'hard-fault';
}

/** Time since this boot. It never jumps, so all delays and time-outs are measured on it. */
export interface MonotonicClock {
  now(): Microseconds;
  /** Sets the one alarm, replacing any other. A time already past rings as soon as it can. */
  setAlarm(at: Microseconds): void;
  onAlarm(ring: () => void): void;
}

/** The date. It runs through resets, and can be set, so it may jump either way. */
export interface RealTimeClock {
  now(): UnixTime;
  set(time: UnixTime): void;
}

/** Runs from the moment of boot and cannot be stopped. Unless fed in time, it resets the board. */
export interface Watchdog {
  readonly timeout: Microseconds;
  feed(): void;
}

/** A few bytes that survive a reset. After a loss of power they hold noise. */
export interface BackupRam {
  readonly sizeBytes: number;
  read(offset: number, length: number): Uint8Array;
  write(offset: number, bytes: Uint8Array): void;
}

/**
 * What every node has. A mission extends it with that node's buses and switches.
 * After a reset these ports are dead, and the node is booted again with new ones.
 */
export interface Board {
  readonly resetCause: ResetCause;
  readonly clock: MonotonicClock;
  readonly realTimeClock: RealTimeClock;
  readonly watchdog: Watchdog;
  readonly backupRam: BackupRam;
  /** These are present while a debugger is watching. */
  readonly taskProbe?: TaskProbe;
  readonly fdirProbe?: FdirProbe;
  readonly dataProbe?: DataProbe;
  /** Returns, but nothing that the caller does afterwards reaches the world. */
  reset(): void;
}
