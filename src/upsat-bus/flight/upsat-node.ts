import { decode, type Siblings, Writer } from '../../core/layout/index.js';
import { type Microseconds, ms, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { TaskBody } from '../../flight/kernel/job.js';
import type { TypedNode } from '../../flight/kernel/node.js';
import type { DictionarySpec } from '../../protocol/dictionary.js';
import type { Direction } from '../../protocol/pus/service.js';
import { isCommandPacket } from '../../protocol/space-packet.js';
import {
  ASSERTION_FILES,
  type commonEvents,
  type commonParameters,
  RESET_SOURCES,
} from '../common-entries.js';
import { HOUSEKEEPING_SERVICE, housekeepingService } from '../dialect/housekeeping.js';
import { qb50Seconds } from '../dialect/numbers.js';
import { appIdOf, dataOf, serviceOf, subtypeOf } from '../dialect/packet.js';
import {
  encodeMessage,
  hasSelector,
  type Message,
  type Profile,
  type Service,
} from '../dialect/service.js';
import { testService } from '../dialect/test.js';
import { Dispatcher } from './dispatcher.js';
import { DEADLINE, Exchange, IDLE_TIME, type Wiring } from './exchange.js';
import type { Handler, Handlers, UpsatRequest } from './request.js';

interface CommonSpec extends DictionarySpec {
  readonly parameters: typeof commonParameters;
  readonly events: typeof commonEvents;
}

const IDLE_CHECK_PERIOD = seconds(10);

export const toTick = (time: Microseconds): number => Math.floor(time / ms(1)) % 2 ** 32;

/** What each of the four nodes is built on: packets in and out, and services 1, 3 and 17. */
export class UpsatNode {
  readonly exchange: Exchange;
  readonly dispatcher: Dispatcher;
  /** A structure is about to be read: the time to refresh parameters that are costly to keep fresh. */
  readonly reading = new Topic();
  /** When the task `idle` last ran. */
  idledAt: Microseconds = 0;
  private readonly writer = new Writer();
  /** By addressee. */
  private readonly sequenceCounts = new Uint8Array(8);
  private readonly structures = new Map<number, (request: UpsatRequest) => void>();

  constructor(
    readonly node: TypedNode<CommonSpec>,
    readonly profile: Profile,
    wiring: Wiring,
  ) {
    const exchange = (this.exchange = new Exchange(node, wiring));
    const dispatcher = (this.dispatcher = new Dispatcher(node, profile, this));
    exchange.received.subscribe((packet) => {
      if (isCommandPacket(packet)) dispatcher.dispatch(packet);
    });
    exchange.rejected.subscribe(({ packet, status }) => dispatcher.refuse(packet, status));
    dispatcher.failed.subscribe(({ service, subtype }) => {
      node.parameters.taskErrors.increment();
      this.assert(false, service, subtype);
    });
    this.serve(testService, { ping: (_, request) => request.reply(testService.pong, {}) });
    this.serveHousekeeping();
    this.every('idle', IDLE_CHECK_PERIOD, () => this.checkPools());
  }

  /** A task that starts once the node has idled, and `offset` later. */
  every(name: string, period: Microseconds, body: TaskBody, offset: Microseconds = 0): void {
    this.node.every({ name, period, offset: IDLE_TIME + offset, deadline: DEADLINE }, body);
  }

  /**
   * Joins a table, which the profile must list, to its handlers.
   *
   * @example
   * subsystem.serve(testService, { ping: (_, request) => request.reply(testService.pong, {}) });
   */
  serve<Of extends Service>(service: Of, handlers: NoInfer<Handlers<Of>>): void {
    for (const [name, handler] of Object.entries(handlers)) {
      const message = service[name];
      if (!message || !this.profile.messages.includes(message))
        throw new RangeError(`The profile of ${this.node.dictionary.name} lacks ${name}`);
      this.dispatcher.handlers.set(message, handler as Handler<Siblings>);
    }
  }

  /** Lets TC[3,21] ask for a structure that is more than a list of parameters. */
  provide<Values>(message: Message<'report', Values>, read: () => Values): void {
    this.structures.set(message.selector[0] ?? NaN, (request) => request.reply(message, read()));
  }

  /** False if there was no room for it. The sequence count moves on, so that the gap shows. */
  report<Values>(to: number, message: Message<'report', Values>, values: Values): boolean {
    return this.exchange.route(this.pack<Values>(to, message, values));
  }

  /** It asks for no acknowledgement. */
  command<Values>(to: number, message: Message<'command', Values>, values: Values): boolean {
    return this.exchange.route(this.pack<Values>(to, message, values));
  }

  pack<Values>(to: number, message: Message<Direction, Values>, values: Values): Uint8Array {
    const { apid } = this.node.dictionary;
    const isCommand = message.direction === 'command';
    const sequenceCount = this.sequenceCounts[to] ?? 0;
    this.sequenceCounts[to] = sequenceCount + 1;
    const [appId, peerId] = isCommand ? [to, apid] : [apid, to];
    const packet = encodeMessage(
      this.writer,
      { appId, peerId, sequenceCount, ack: 0 },
      message,
      values,
    );
    if (!isCommand) this.node.board.dataProbe?.made(packet);
    return packet;
  }

  /** Hears one kind of report that node `from` addresses to this one. */
  onReport<Values>(
    from: number,
    message: Message<'report', Values>,
    listener: (values: Values, packet: Uint8Array) => void,
  ): void {
    this.exchange.received.subscribe((packet) => {
      const isOfType =
        serviceOf(packet) === message.service &&
        subtypeOf(packet) === message.subtype &&
        appIdOf(packet) === from &&
        !isCommandPacket(packet);
      if (!isOfType || !hasSelector(message, dataOf(packet))) return;
      const decoded = decode(message.layout, dataOf(packet).subarray(message.selector.length));
      if (decoded.ok) listener(decoded.value, packet);
      else this.assert(false, ASSERTION_FILES.report, (message.service << 8) | message.subtype);
    });
  }

  /** Gives back `holds`. If that is false its place is logged, and the caller should give up. */
  assert(holds: boolean, file: number, line: number): boolean {
    if (holds) return true;
    this.node.parameters.assertionFile.set(file);
    this.node.parameters.assertionLine.set(line);
    this.node.raise('assertion', { file, line });
    return false;
  }

  /** The present values of one of the dictionary's structures. */
  read(structure: string): Siblings {
    const { dictionary, parametersById } = this.node;
    this.reading.publish();
    const values: Record<string, unknown> = {};
    for (const { name, id } of dictionary.housekeeping.get(structure)?.parameters ?? [])
      values[name] = parametersById.get(id)?.get();
    return values;
  }

  private serveHousekeeping(): void {
    const { node, exchange } = this;
    const { parameters, board } = node;
    parameters.resetSource.set(RESET_SOURCES[board.resetCause]);
    parameters.tick.source = () => toTick(node.now());
    parameters.clock.source = () => qb50Seconds(board.realTimeClock.now());
    parameters.freePlaces.source = () => exchange.buffers.freePlaces;
    for (const message of this.profile.messages) {
      if (
        message.service === HOUSEKEEPING_SERVICE &&
        node.dictionary.housekeeping.has(message.name)
      )
        this.provide(message as Message<'report'>, () => this.read(message.name));
    }
    this.provide(housekeepingService.statistics, () => ({
      framingDrops: parameters.framesDamaged.raw & 0xffff,
      unpackDrops: exchange.counts.flawed & 0xffff,
      in: exchange.counts.in.rows(),
      out: exchange.counts.out.rows(),
    }));
    this.serve(housekeepingService, {
      reportHousekeeping: ({ structure }, request) => {
        const answer = this.structures.get(structure);
        answer?.(request);
        return answer ? undefined : 'data';
      },
    });
  }

  private checkPools(): void {
    const { packetsReclaimed } = this.node.parameters;
    const packets = this.exchange.reclaim();
    this.idledAt = this.node.now();
    if (packets === 0) return;
    packetsReclaimed.set(packetsReclaimed.raw + packets);
    this.node.raise('poolTimeout', { packets });
  }
}
