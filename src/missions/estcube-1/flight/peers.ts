import { decode, seconds, type Sequence, Signal } from '../../../core/index.js';
import { type Command, encodeCommand } from '../commands.js';
import { type Failure, VERDICT } from '../dictionary.js';
import {
  BLOCKS,
  encodeMessage,
  encodePacket,
  ENDPOINTS,
  hostOf,
  type IcpPacket,
  LAST_ID,
  type NodeName,
  readMessage,
} from '../wire.js';
import type { Mesh } from './mesh.js';

/** Of silence, from the question or the last part of its answer. */
const ANSWER_TIME = seconds(2);

interface Question {
  readonly id: number;
  readonly destination: number;
  readonly heard: Signal;
  onReply(reply: Uint8Array): void;
  ending?: 'done' | Failure;
}

/** How a node commands the others. */
export class Peers {
  /** By block, which is all that tells an answer from another's. */
  private readonly open = new Map<number, Question>();
  private block = 0;

  constructor(
    private readonly mesh: Mesh,
    private readonly source: number,
  ) {}

  /** Does not wait, so declare the command `unanswered`. */
  tell<Args>(node: NodeName, command: Command<Args, unknown>, args: Args): void {
    const { source } = this;
    const destination = ENDPOINTS[node];
    const message = encodeCommand(command, args, { source, destination });
    this.mesh.send(encodePacket(source, destination, [message]));
  }

  /** Gives the values of the reply, which are none for a command that has no reply. */
  *ask<Args, Reply>(
    node: NodeName,
    command: Command<Args, Reply>,
    args: Args,
  ): Sequence<Reply | Failure> {
    const replies: Uint8Array[] = [];
    const message = encodeCommand(command, args, { destination: ENDPOINTS[node] });
    const failure = yield* this.relay(message, (reply) => replies.push(reply));
    if (failure !== undefined || !command.reply) return failure ?? ({} as Reply);
    const decoded = replies[0] && decode(command.reply.layout, readMessage(replies[0]).args);
    return decoded?.ok === true ? decoded.value : 'corrupt';
  }

  /** Sends a command to the node that its header names, in this node's name. */
  *relay(command: Uint8Array, onReply: (reply: Uint8Array) => void): Sequence<Failure | undefined> {
    const { open, source } = this;
    const { args, ...header } = readMessage(command);
    const { id, destination } = header;
    if (open.size === BLOCKS) return 'busy';
    do this.block = (this.block + 1) % BLOCKS;
    while (open.has(this.block));
    const { block } = this;
    const question: Question = { id, destination, onReply, heard: new Signal() };
    open.set(block, question);
    const message = encodeMessage({ ...header, source, block }, args);
    this.mesh.send(encodePacket(source, destination, [message]));
    while (question.ending === undefined && (yield* question.heard.wait(ANSWER_TIME)));
    open.delete(block);
    return question.ending === 'done' ? undefined : (question.ending ?? 'timeout');
  }

  /** Takes a packet that ends in a verdict. */
  hear({ source, messages }: IcpPacket): void {
    const verdict = decode(VERDICT.layout, readMessage(messages.at(-1) ?? Uint8Array.of()).args);
    if (!verdict.ok) return;
    const { command, block, result } = verdict.value;
    const question = this.open.get(block % BLOCKS);
    if (question?.id !== (command & LAST_ID) || hostOf(question.destination) !== source) return;
    for (const reply of messages.slice(0, -1)) question.onReply(reply);
    if (result !== 'more' && result !== 'released') question.ending = result;
    question.heard.raise();
  }
}
