import { uint16At } from '../../../core/index.js';
import { encodeReport } from '../commands.js';
import { type Result, VERDICT } from '../dictionary.js';
import { encodePacket, HEADER_BYTES, MOST_REPLY_BYTES } from '../wire.js';

export function verdictOn(command: Uint8Array, result: Result, source: number): Uint8Array {
  const values = { command: uint16At(command, 0), block: command[2] ?? 0, result };
  return encodeReport(VERDICT, values, source);
}

/** Gathers replies into as few packets as they fit in. */
export class Answer {
  private replies: Uint8Array[] = [];
  private sizeBytes = 0;

  /** Without a `command`, as for one that a timer runs, its packets carry no verdict. */
  constructor(
    private readonly ends: { readonly source: number; readonly destination: number },
    private readonly send: (packet: Uint8Array) => void,
    private readonly command?: Uint8Array,
  ) {}

  add(reply: Uint8Array): void {
    if (this.sizeBytes + reply.length > HEADER_BYTES + MOST_REPLY_BYTES) this.flush('more');
    this.replies.push(reply);
    this.sizeBytes += reply.length;
  }

  flush(result: Result): void {
    const { replies, command } = this;
    const { source, destination } = this.ends;
    if (command) replies.push(verdictOn(command, result, source));
    if (replies.length > 0) this.send(encodePacket(source, destination, replies));
    this.replies = [];
    this.sizeBytes = 0;
  }
}
