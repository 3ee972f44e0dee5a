import { type Sequence, sleep } from '../../core/sequence.js';
import { ms, seconds } from '../../core/time.js';
import type { PowerSwitch } from '../../hal/ports.js';
import type { DigitalInput } from '../../hal/power.js';

const LONGEST_BURN = seconds(10);
/** Enough to melt any sound thread. It is given whatever the limit switch says, since that can lie. */
const SHORTEST_BURN = seconds(6);
/** A time-triggered EPS gives this code a turn every 200 ms, and would stretch a longer wait. */
const POLL = ms(200);
const COOLING = seconds(2);
/** On a resistor whose switch trips. */
const MOST_TRIES = 3;

export interface BurnPorts {
  /** The primary first. */
  readonly resistors: readonly PowerSwitch[];
  readonly isOut: DigitalInput;
}

/** Says whether the switch stayed closed. Opening one that has tripped arms it again. */
function* burn(resistor: PowerSwitch, isOut: DigitalInput): Sequence<boolean> {
  resistor.set(true);
  for (let burnt = 0; burnt < (isOut.read() ? SHORTEST_BURN : LONGEST_BURN); burnt += POLL)
    yield* sleep(POLL);
  const hasTripped = resistor.isTripped();
  resistor.set(false);
  yield* sleep(COOLING);
  return !hasTripped;
}

/** Frees one deployable, on its backup resistor if need be. Says whether it reads as out. */
export function* burnFree({ resistors, isOut }: BurnPorts): Sequence<boolean> {
  // A switch that says "out" before any burn cannot confirm one, so then every resistor is used.
  const canConfirm = !isOut.read();
  for (const resistor of resistors) {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const wasWhole = yield* burn(resistor, isOut);
      if (canConfirm && isOut.read()) return true;
      if (wasWhole) break;
    }
  }
  return isOut.read();
}
