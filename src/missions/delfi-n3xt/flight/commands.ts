import { BoundedQueue, type Sequence, uint16At } from '../../../core/index.js';
import type { Result } from '../notices.js';
import { keyOf, KINDS, PING_NUMBER_BYTES, RESET_GUARD } from '../telecommands.js';
import type { Obc } from './obc.js';
import type { Outbox } from './outbox.js';

const MOST_STORED = 8;
const HIGHEST_ADDRESS = 0x7f;

/** Checks and obeys telecommands. */
export class Commands {
  /** Those that monitors have set off, and that wait for their loop. */
  readonly stored = new BoundedQueue<Uint8Array>(MOST_STORED);
  /** The first four bytes of the last that was obeyed. */
  last = 0;
  /** 0 for the PTRX, and 1 for the ITRX. */
  lastReceiver = 0;
  /** The loop resets once the verdict has been handed on. */
  isResetDue = false;

  constructor(
    private readonly obc: Obc,
    private readonly outbox: Outbox,
  ) {}

  /** What was not encrypted with the key, or has been obeyed before, gets no answer. */
  *takeSealed(sealed: Uint8Array, receiver: number): Sequence {
    const { board, node, settings } = this.obc;
    const envelope = board.key.open(sealed);
    if (envelope?.form !== 'encrypted') {
      node.parameters.commandsRefused.increment();
      return;
    }
    const { sender, counter, content } = envelope;
    const { counters } = settings.values;
    // Both radios hear each command, so a second copy is no cause for alarm.
    if (counter <= (counters[sender] ?? Infinity)) return;
    // Stored first, so that no reset lets it in twice. With a failed flash it is obeyed all the same.
    yield* settings.save({ counters: counters.with(sender, counter) });
    this.lastReceiver = receiver;
    yield* this.take(content);
  }

  *take(command: Uint8Array, isStored = false): Sequence {
    const { commandsAccepted, commandsRefused } = this.obc.node.parameters;
    const result = yield* this.obey(command);
    if (result === 'done') this.last = uint16At(command, 0) * 2 ** 16 + uint16At(command, 2);
    (result === 'done' ? commandsAccepted : commandsRefused).increment();
    this.outbox.add('verdict', { command: keyOf(command), isStored, result });
  }

  private *obey(command: Uint8Array): Sequence<Result> {
    const [kind, second = Infinity] = command;
    switch (kind) {
      case KINDS.writeFlash:
      case KINDS.writeRam:
        return yield* this.write(command, kind === KINDS.writeFlash);
      case KINDS.passThrough: {
        if (second > HIGHEST_ADDRESS || command.length < 3) return 'unknown-command';
        const device = { address: second, mask: 0 };
        return (yield* this.obc.bus.ask(device, command.subarray(2))) ? 'done' : 'bus-failed';
      }
      case KINDS.reset:
        this.isResetDue = second === RESET_GUARD && command.length === 2;
        return this.isResetDue ? 'done' : 'unknown-command';
      case KINDS.ping:
        return [0, PING_NUMBER_BYTES].includes(command.length - 1) ? 'done' : 'unknown-command';
      default:
        return 'unknown-command';
    }
  }

  private *write(command: Uint8Array, isToFlash: boolean): Sequence<Result> {
    const { settings } = this.obc;
    const change = settings.changeFor(uint16At(command, 1), command.subarray(3));
    if (typeof change === 'string') return change;
    settings.set(change);
    return isToFlash && (yield* settings.save(change)) ? 'flash-failed' : 'done';
  }
}
