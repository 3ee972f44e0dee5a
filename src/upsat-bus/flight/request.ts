import type { Refusal } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import type { UpsatStatus } from '../dialect/ids.js';
import { peerIdOf } from '../dialect/packet.js';
import type { Message, Service } from '../dialect/service.js';

/** Nothing when all went well. A mechanism's refusal is turned into a status. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- so that success needs no `return`
export type Ending = UpsatStatus | Refusal | undefined | void;

/** A generator if it has to wait. */
export type Handler<Values> = (values: Values, request: UpsatRequest) => Ending | Sequence<Ending>;

/** One handler for every command of a table. A missing one does not compile. */
export type Handlers<Of extends Service> = {
  readonly [
    Name in keyof Of as Of[Name]['direction'] extends 'command' ? Name : never
  ]: Of[Name] extends Message<'command', infer Values> ? Handler<Values> : never;
};

export interface Reporter {
  report<Values>(to: number, message: Message<'report', Values>, values: Values): boolean;
}

/** One command that is being carried out. */
export class UpsatRequest {
  readonly source: number;
  /** For a command whose reply is all the acknowledgement that it gets. A failure is still told. */
  isAckWaived = false;
  hasLostReply = false;

  constructor(
    readonly packet: Uint8Array,
    private readonly reporter: Reporter,
  ) {
    this.source = peerIdOf(packet);
  }

  /** If there is no room for it, the command ends as `queue-full`. */
  reply<Values>(message: Message<'report', Values>, values: Values): void {
    if (!this.reporter.report(this.source, message, values)) this.hasLostReply = true;
  }
}
