import {
  ms,
  type Outcome,
  Pool,
  type Scalar,
  type Sequence,
  Topic,
  u32,
} from '../../../core/index.js';
import {
  type Board,
  type ParameterSlot,
  PRIORITY,
  startNode,
  startRecovery,
  type TypedNode,
} from '../../../flight/index.js';
import type { DictionarySpec, RecoveryPolicy } from '../../../protocol/index.js';
import { type CommandGroup, encodeReport } from '../commands.js';
import { coreCommands, LOG_LINE, type Profile, VERDICT } from '../dictionary.js';
import type { ErrorName } from '../errors.js';
import {
  encodePacket,
  ENDPOINTS,
  type IcpPacket,
  idOf,
  isOperator,
  parsePacket,
  readMessage,
  writeMessage,
} from '../wire.js';
import { Answer, verdictOn } from './answer.js';
import { CommandQueue } from './command-queue.js';
import { Dispatcher, type Handlers } from './dispatcher.js';
import { Mesh, type Neighbours } from './mesh.js';
import { Peers } from './peers.js';

/** Half of a node's sequences at most, so that recovery actions find room. */
const MOST_IMMEDIATE = 16;
/** So that the neighbours, which may have been switched on with it, are listening. */
const FIRST_REPORT_AT = ms(200);

export interface MeshNodeBoard extends Board {
  readonly neighbours: Neighbours;
}

/** What every node is built on: the kernel, its part of the mesh, and the commands that all have. */
export class MeshNode<Spec extends DictionarySpec = DictionarySpec> {
  readonly node: TypedNode<Spec>;
  readonly mesh: Mesh;
  readonly peers: Peers;
  readonly dispatcher: Dispatcher;
  readonly queue: CommandQueue;
  /** Only CDHS has a log to keep them in. */
  readonly errors = new Topic<ErrorName>();
  /** A command from an operator has been answered. */
  readonly answeredOperator = new Topic();
  /** The dictionary's reports, by id. */
  private readonly structures = new Map<number, readonly ParameterSlot[]>();
  private readonly immediate = new Pool(MOST_IMMEDIATE);

  constructor(
    board: MeshNodeBoard,
    readonly profile: Profile<Spec>,
  ) {
    const node = (this.node = startNode(board, profile.dictionary));
    this.mesh = new Mesh(node, profile.name, board.neighbours, (error) =>
      this.errors.publish(error),
    );
    this.peers = new Peers(this.mesh, profile.endpoint);
    this.dispatcher = new Dispatcher(node, profile, this.peers);
    this.queue = new CommandQueue(node, 'commands');
    this.mesh.arrived.subscribe((packet) => this.take(packet));
    this.serve(coreCommands, {
      ping: (_, request) => request.reply({ time: board.realTimeClock.now() }),
      resetNode: () => node.resetSoon(),
    });
    this.serveParameters();
    this.reportToBench();
  }

  serve<Group extends CommandGroup>(group: Group, handlers: NoInfer<Handlers<Group>>): void {
    this.dispatcher.serve(group, handlers);
  }

  /** Starts the sheet's monitors. Their actions pass the queue by, and are reported to the bench. */
  watch(policy: RecoveryPolicy): void {
    const { node, dispatcher, profile } = this;
    const tell = (message: Uint8Array): void => this.tellBench(message);
    function* act(command: Uint8Array): Sequence {
      tell(verdictOn(command, 'released', profile.endpoint));
      const context = { job: dispatcher.newJob(ENDPOINTS.pc), depth: 0, emit: tell };
      const failure = yield* dispatcher.performAll([command], context);
      tell(verdictOn(command, failure ?? 'done', profile.endpoint));
    }
    startRecovery(node, policy).actions.released.subscribe((bytes) => {
      const packet = parsePacket(bytes);
      for (const command of packet.ok ? packet.messages : []) {
        if (!node.spawn({ name: 'action', priority: PRIORITY.commands }, act(command)))
          this.errors.publish('queueFull');
      }
    });
  }

  /** The present values of one of the dictionary's reports, as a whole reply. */
  housekeeping(id: number): Uint8Array {
    const slots = this.structures.get(id);
    if (!slots) throw new RangeError(`No report has id ${id}`);
    const report = writeMessage({ id, source: this.profile.endpoint }, (writer) => {
      for (const slot of slots) slot.rawLayout.write(writer, slot.raw);
    });
    this.node.board.dataProbe?.made(report);
    return report;
  }

  /** What a node says unasked goes to the umbilical only. On the radio it speaks when spoken to. */
  private tellBench(message: Uint8Array): void {
    this.mesh.send(encodePacket(this.profile.endpoint, ENDPOINTS.pc, [message]));
  }

  private reportToBench(): void {
    const { node, profile } = this;
    const { endpoint } = profile;
    node.events.raised.subscribe(({ type, data }) =>
      this.tellBench(encodeReport(profile.event, { eventId: type.id, data }, endpoint)),
    );
    node.logged.subscribe(({ uptime, level, text }) => {
      const uptimeMs = Math.floor(uptime / ms(1)) % (u32.max + 1);
      this.tellBench(encodeReport(LOG_LINE, { uptimeMs, level, text }, endpoint));
    });
    for (const { name, id, period, parameters } of profile.dictionary.housekeeping.values()) {
      const slots = parameters.flatMap((each) => node.parametersById.get(each.id) ?? []);
      this.structures.set(id, slots);
      const settings = { name, period, offset: FIRST_REPORT_AT, priority: PRIORITY.reporting };
      node.every(settings, () => this.tellBench(this.housekeeping(id)));
    }
  }

  private serveParameters(): void {
    const { parametersById: slots } = this.node;
    const { parameterCommands, housekeepingCommands } = this.profile;
    const setAll = (changes: readonly { parameterId: number; value: Scalar }[]): Outcome => {
      if (changes.some(({ parameterId }) => slots.get(parameterId)?.parameter.writable !== true))
        return 'read-only';
      for (const { parameterId, value } of changes) slots.get(parameterId)?.command(value);
      return undefined;
    };
    this.serve(parameterCommands, {
      getParameters({ parameterIds }, request) {
        const parameters = parameterIds.flatMap((parameterId) => {
          const slot = slots.get(parameterId);
          return slot ? [{ parameterId, value: slot.get() }] : [];
        });
        if (parameters.length < parameterIds.length) return 'unknown-id';
        request.reply({ parameters });
        return undefined;
      },
      setParameters: ({ parameters }) => setAll(parameters),
      set: (change) => setAll([change]),
    });
    for (const command of Object.values(housekeepingCommands))
      this.serve({ command }, { command: (_, { emit }) => emit(this.housekeeping(command.id)) });
  }

  private take(packet: IcpPacket): void {
    const { source, messages } = packet;
    // An answer is never answered, so two nodes cannot keep each other talking.
    if (messages.some((message) => idOf(message) === VERDICT.id)) this.peers.hear(packet);
    else if (source !== this.profile.endpoint)
      for (const command of messages) this.accept(command, source);
  }

  private accept(command: Uint8Array, asker: number): void {
    const { node, dispatcher, profile, immediate } = this;
    const { id, isImmediate, isPriority } = readMessage(command);
    const isAnswered = isOperator(asker) || profile.commands.get(id)?.unanswered !== true;
    const send = (packet: Uint8Array): void => {
      if (isAnswered) this.mesh.send(packet);
      if (isOperator(asker)) this.answeredOperator.publish();
    };
    const answer = new Answer({ source: profile.endpoint, destination: asker }, send, command);
    function* work(): Sequence {
      const emit = (reply: Uint8Array): void => answer.add(reply);
      const failure = yield* dispatcher.perform(command, {
        job: dispatcher.newJob(asker),
        depth: 0,
        emit,
      });
      if (isImmediate) immediate.giveBack();
      answer.flush(failure ?? 'done');
    }
    if (!isImmediate && this.queue.add(work, isPriority)) return;
    if (isImmediate && immediate.take()) {
      if (node.spawn({ name: 'command', priority: PRIORITY.commands }, work())) return;
      immediate.giveBack();
    }
    node.parameters.commandsRefused.increment();
    this.errors.publish('queueFull');
    answer.flush('busy');
  }
}
