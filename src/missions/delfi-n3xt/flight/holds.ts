import { bool, days, type Microseconds, ms, type Sequence, u8, u48 } from '../../../core/index.js';
import { clearBus, KeptTimer, type Memory, ParameterFlash } from '../../../flight/index.js';
import { LOOP } from '../clocks.js';
import { isObc, POWER_BIT } from '../devices.js';
import { culpritAt, CUTS_AT_MS, RESETS_AT_MS, subsystemOf } from '../ladder.js';
import type { Obc } from './obc.js';

/** Two loops, less the call's own length. The ladder's first rung comes 200 ms later. */
const STUCK_AFTER = 2 * LOOP - ms(1);
/** A day without a hold clears suspects, and gives what was kept off one more chance. */
const PROBATION = days(1);
const LATELY = 3 * LOOP;

const FORMAT = {
  version: 1,
  fields: {
    /** By the elapsed-time counter, in milliseconds. 0 while the bus is not stuck. */
    lastCallAt: u48,
    /** False if this OBC woke into the hold, so that its boot stands in for the call. */
    wasCallHeard: bool,
  },
  defaults: { lastCallAt: 0, wasCallHeard: false },
};

/** Waits out a stuck bus, and tells from the moment at which it came free who had held it. */
export class Holds {
  /** The ladder may reset this OBC, or take its power, before the bus is free. */
  private readonly kept: ParameterFlash<typeof FORMAT.fields>;
  private lastCallAt: Microseconds | undefined;
  /** From the last call to the end of a hold that has not yet been judged. */
  private silence: Microseconds | undefined;
  private judgedAt = -Infinity;
  private readonly probation: KeptTimer;

  constructor(
    private readonly obc: Obc,
    memory: Memory,
  ) {
    this.kept = new ParameterFlash(memory, FORMAT);
    this.probation = new KeptTimer(obc.board, 0);
    this.noteFree();
  }

  /** Whether a hold has just ended that no master has yet dealt with, as far as this OBC knows. */
  get isUnjudged(): boolean {
    return this.silence !== undefined;
  }

  get isStuck(): boolean {
    return this.obc.board.i2c.pins.isHeld() && this.sinceCall >= STUCK_AFTER;
  }

  get wasHeldLately(): boolean {
    return this.obc.node.now() - this.judgedAt < LATELY;
  }

  get isProbationOver(): boolean {
    return this.probation.elapsed >= PROBATION;
  }

  private get sinceCall(): Microseconds {
    return this.obc.node.now() - (this.lastCallAt ?? 0);
  }

  /** A general call has been sent, or heard. */
  noteCall(): void {
    this.lastCallAt = this.obc.node.now();
    this.probation.keep();
  }

  /** Ends when the lines are free, or at this OBC's own rung. From `clockAt` it clocks, once. */
  *waitOut(clockAt: Microseconds = Infinity): Sequence {
    const { board, node } = this.obc;
    const rung = ms(RESETS_AT_MS[board.name]);
    let clocksAt = clockAt;
    while (board.i2c.pins.isHeld()) {
      board.watchdog.feed();
      if (this.sinceCall >= rung) {
        board.reset();
        yield Infinity;
      } else if (node.now() >= clocksAt) {
        clocksAt = Infinity;
        yield* clearBus(board.i2c.pins);
      } else if (this.isStuck && !this.kept.values.lastCallAt) {
        const lastCallAt = Math.round((board.realTimeClock.now() - this.sinceCall) / ms(1));
        const wasCallHeard = this.lastCallAt !== undefined;
        yield* this.kept.save({ lastCallAt: Math.max(1, lastCallAt), wasCallHeard });
      } else {
        const toStuck = this.sinceCall < STUCK_AFTER ? STUCK_AFTER - this.sinceCall : Infinity;
        const timeout = Math.min(LOOP, toStuck, rung - this.sinceCall, clocksAt - node.now());
        yield* board.traffic.released.wait(timeout);
      }
    }
    this.noteFree();
  }

  /** For when another master has dealt with it. */
  *forget(): Sequence {
    this.silence = undefined;
    yield* this.kept.save({ lastCallAt: 0 });
  }

  /** Names the culprit, and keeps it off if it has offended before. */
  *judge(): Sequence {
    const { board, node, settings } = this.obc;
    const { silence = 0 } = this;
    const culprit = this.kept.values.wasCallHeard ? culpritAt(silence) : 'unknown';
    const subsystem = subsystemOf(culprit);
    const { suspects, keptOff, stuckBusCount } = settings.values;
    const bit = subsystem === undefined || subsystem === board.name ? 0 : POWER_BIT[subsystem];
    // A second round would outlast the ladder, which in any case wakes an OBC if the other fails.
    const wasObcCut = isObc(culprit) && silence > ms(CUTS_AT_MS[culprit]) - ms(10);
    const banned = wasObcCut ? bit : bit & suspects;
    this.judgedAt = node.now();
    this.probation.restart();
    node.raise('culpritNamed', { culprit, after: ms(Math.round(silence / ms(1))) });
    if (subsystem && banned) node.raise('offenderKeptOff', { subsystem });
    yield* settings.save({
      stuckBusCount: Math.min(u8.max, stuckBusCount + 1),
      lastCulprit: culprit,
      suspects: suspects | bit,
      keptOff: keptOff | banned,
    });
    yield* this.forget();
  }

  *endProbation(): Sequence {
    const { settings } = this.obc;
    const { keptOff, suspects } = settings.values;
    this.probation.restart();
    if (keptOff || suspects) yield* settings.save({ suspects: keptOff, keptOff: 0 });
  }

  private noteFree(): void {
    const { lastCallAt: keptAt } = this.kept.values;
    if (keptAt === 0) return;
    const byCounter = this.obc.board.realTimeClock.now() - ms(keptAt);
    const silence = this.lastCallAt === undefined ? byCounter : this.sinceCall;
    this.silence = Math.min(Math.max(silence, 0), PROBATION);
  }
}
