import { equalBytes, type Microseconds, ms, seconds, type Sequence } from '../../../core/index.js';
import { DEVICES, OPCODES } from '../devices.js';
import type { Holds } from './holds.js';
import type { Obc } from './obc.js';

/**
 * How long a free bus must be quiet before each OBC takes it. A master uses it in every second, so
 * the primary is back from a reset before the secondary stirs, and both act before the ladder does.
 */
const PATIENCE = { 'obc-a': ms(1200), 'obc-b': ms(2500) };
/** A master in recovery calls the moment that the lines are free, and the next rung is 50 ms off. */
const PATIENCE_AFTER_HOLD = { 'obc-a': ms(10), 'obc-b': ms(20) };
const MIRROR_PERIOD = seconds(30);

/** Listens as a slave, and keeps the parameters that it is sent. Ends when no master is left. */
export function* standBy({ board, node, settings }: Obc, holds: Holds): Sequence {
  const { name, traffic, i2c } = board;
  const keep = node.onDemand({ name: 'mirror' }, () => settings.flash.store());
  board.listen({
    generalCall(bytes) {
      if (bytes[0] === OPCODES.synchronise) holds.noteCall();
    },
    write(image) {
      if (settings.adopt(image)) keep.runAt();
    },
    read: () => settings.flash.image,
  });
  let freeSince: Microseconds = 0;
  let hasSeenMaster = false;
  let isUrgent = holds.isUnjudged;
  for (;;) {
    board.watchdog.feed();
    if (traffic.quietTime() <= node.now() - freeSince) {
      hasSeenMaster = true;
      isUrgent = false;
      if (holds.isUnjudged && !i2c.pins.isHeld()) yield* holds.forget();
    }
    if (i2c.pins.isHeld()) {
      // Its own reset may have left a slave in the middle of a byte.
      yield* holds.waitOut(hasSeenMaster ? Infinity : PATIENCE[name]);
      freeSince = node.now();
      isUrgent = holds.isUnjudged || (!hasSeenMaster && freeSince >= PATIENCE[name]);
    }
    const patience = (isUrgent ? PATIENCE_AFTER_HOLD : PATIENCE)[name];
    const left = patience - Math.min(traffic.quietTime(), node.now() - freeSince);
    if (left <= 0) break;
    yield left;
  }
  board.listen(undefined);
}

/** Keeps both OBCs' flash parameters alike. Those that have been saved more often win. */
export class Mirror {
  private agreed: Uint8Array | undefined;
  private dueAt: Microseconds = 0;

  constructor(private readonly obc: Obc) {}

  get isDue(): boolean {
    return this.agreed !== this.obc.settings.flash.image || this.obc.node.now() >= this.dueAt;
  }

  *exchange(): Sequence {
    const { board, node, bus, settings } = this.obc;
    const { image } = settings.flash;
    const theirs = new Uint8Array(image.length);
    const peer = DEVICES[board.name === 'obc-a' ? 'obc-b' : 'obc-a'];
    if (!(yield* bus.ask(peer, image, theirs))) return;
    this.dueAt = node.now() + MIRROR_PERIOD;
    if (equalBytes(theirs, image)) this.agreed = image;
    else if (settings.adopt(theirs)) yield* settings.flash.store();
    // They have been saved as often, and differ. One more save settles it.
    else yield* settings.flash.save({});
  }
}
