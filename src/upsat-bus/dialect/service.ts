import type { Siblings, Writer } from '../../core/layout/index.js';
import type { Dictionary } from '../../protocol/dictionary.js';
import type * as Pus from '../../protocol/pus/service.js';
import { closePacket, type Header, openPacket } from './packet.js';

export { command, dangerous, labelOf, report } from '../../protocol/pus/service.js';

export interface Message<
  Way extends Pus.Direction = Pus.Direction,
  Values = Siblings,
> extends Pus.Message<Way, Values> {
  /** The first bytes of its data, where several messages share a subtype. Its fields follow. */
  readonly selector: readonly number[];
}

type Specs = Readonly<Record<string, Pus.MessageSpec & Partial<Pick<Message, 'selector'>>>>;

/** A table of messages, which flight and ground share. A node may have several of one type. */
export type Service<Of extends Specs = Specs> = {
  readonly [Name in keyof Of]: Of[Name] extends Pus.MessageSpec<infer Way, infer Values>
    ? Message<Way, Values>
    : never;
};

/**
 * @example
 * const testService = defineService(17, {
 *   ping: command(1, 'Ask for a sign of life', {}),
 *   pong: report(2, 'A sign of life', {}),
 * });
 */
export function defineService<Of extends Specs>(type: number, specs: Of): Service<Of> {
  const messages = Object.entries(specs).map(([name, spec]) => [
    name,
    { selector: [], ...spec, name, service: type },
  ]);
  return Object.fromEntries(messages) as Service<Of>;
}

export function selectedBy<Spec extends Pus.MessageSpec>(
  selector: readonly number[],
  spec: Spec,
): Spec {
  return { ...spec, selector };
}

export function hasSelector({ selector }: Pick<Message, 'selector'>, data: Uint8Array): boolean {
  return selector.every((byte, index) => data[index] === byte);
}

export function encodeMessage<Values>(
  writer: Writer,
  header: Pick<Header, 'appId' | 'peerId' | 'sequenceCount' | 'ack'>,
  message: Message<Pus.Direction, Values>,
  values: Values,
): Uint8Array {
  const { appId, peerId, sequenceCount, ack } = header;
  const { service, subtype } = message;
  const isCommand = message.direction === 'command';
  openPacket(writer, { isCommand, appId, peerId, sequenceCount, ack, service, subtype });
  for (const byte of message.selector) writer.putByte(byte);
  message.layout.write(writer, values);
  return closePacket(writer);
}

const keyOf = (isCommand: boolean, service: number, subtype: number): number =>
  (Number(isCommand) << 16) | (service << 8) | subtype;

/** One node as both ends know it: its dictionary, and every message that it takes or sends. */
export class Profile {
  readonly messages: readonly Message[];
  private readonly byType = new Map<number, Message[]>();

  constructor(
    readonly dictionary: Dictionary,
    services: readonly Service[],
  ) {
    this.messages = services.flatMap((service) => Object.values(service));
    for (const message of this.messages) {
      const key = keyOf(message.direction === 'command', message.service, message.subtype);
      this.byType.set(key, [...(this.byType.get(key) ?? []), message]);
    }
  }

  /** The message that a packet holds, or else the status that says what is unknown. */
  find(
    packet: Pick<Header, 'isCommand' | 'service' | 'subtype'> & { readonly data: Uint8Array },
  ): Message | 'type' | 'data' {
    const ofType = this.byType.get(keyOf(packet.isCommand, packet.service, packet.subtype));
    if (!ofType) return 'type';
    return ofType.find((message) => hasSelector(message, packet.data)) ?? 'data';
  }
}
