import { type Microseconds, seconds, type Sequence, toSeconds } from '../../../core/index.js';
import { LOOP } from '../clocks.js';
import { DEVICES, guarded, OPCODES, RESISTOR_COUNT } from '../devices.js';
import type { Obc } from './obc.js';
import { pardon } from './power.js';

const SAVE_SECONDS = 60;
const EARLY_SAVE_SECONDS = 6;
/** A board ends each burn by itself after 15 s. */
const BURN_SLOT = seconds(16);
/** On the two boards by turns. With both dead it must still get to main, and be heard. */
const MOST_TRIES = 6;
const REPORT_BURNT = Uint8Array.of(OPCODES.reportBurnt);

/** Takes one whole loop off the delay. */
export function* countDelay({ settings, node }: Obc): Sequence {
  const before = settings.values.delayLeft;
  const delayLeft = Math.max(0, before - toSeconds(LOOP));
  // More often soon after a boot, or a loop of resets would make the delay last for ever.
  const stepSeconds = toSeconds(node.now()) < SAVE_SECONDS ? EARLY_SAVE_SECONDS : SAVE_SECONDS;
  if (Math.ceil(delayLeft / stepSeconds) === Math.ceil(before / stepSeconds))
    settings.set({ delayLeft });
  else yield* settings.save({ delayLeft });
}

/** Burns each resistor whose bit is not yet set, one at a time. */
export class Deployment {
  board: 'dab-a' | 'dab-b' = 'dab-a';
  private burning: number | undefined;
  private tries = 0;
  private coolAt: Microseconds;

  constructor(private readonly obc: Obc) {
    // The last master may have begun a burn just before it went.
    this.coolAt = obc.node.now() + BURN_SLOT;
  }

  /** Once a loop, with the time at which that began. */
  *step(loopAt: Microseconds): Sequence {
    const { bus, settings } = this.obc;
    if (loopAt < this.coolAt || bus.wasHeld) return;
    if (this.burning !== undefined && !(yield* this.conclude(this.burning))) return;
    const { attempted } = settings.values;
    const next = Math.log2(~attempted & (attempted + 1));
    if (next >= RESISTOR_COUNT) return;
    // Whatever the bus says of it, the board may have obeyed.
    this.burning = next;
    this.coolAt = loopAt + BURN_SLOT;
    yield* bus.ask(DEVICES[this.board], guarded(OPCODES.burn, next));
  }

  /** A bit is set after its burn, so a cut repeats a burn and never skips one. */
  private *conclude(resistor: number): Sequence<boolean> {
    const { bus, settings } = this.obc;
    const burnt = new Uint8Array(1);
    const isAnswered = yield* bus.ask(DEVICES[this.board], REPORT_BURNT, burnt);
    this.burning = undefined;
    if ((isAnswered && burnt[0] === resistor) || ++this.tries === MOST_TRIES) {
      this.tries = 0;
      yield* settings.save({ attempted: settings.values.attempted | (1 << resistor) });
      return true;
    }
    this.board = this.board === 'dab-a' ? 'dab-b' : 'dab-a';
    yield* pardon(this.obc, this.board);
    return false;
  }
}
