import {
  decode,
  isSequence,
  messageOf,
  type Microseconds,
  seconds,
  type Sequence,
  type Siblings,
} from '../../../core/index.js';
import type { FlightNode } from '../../../flight/index.js';
import { type Command, type CommandGroup, encodeReport } from '../commands.js';
import type { Failure, Profile } from '../dictionary.js';
import { hostOf, isOperator, readMessage } from '../wire.js';
import type { Peers } from './peers.js';

/** What one command may set off, with all that it carries. */
export const JOB_LIMITS = { depth: 4, commands: 256, time: seconds(30) } as const;

/** One command from the queue, with all that it carries. */
interface Job {
  /** The endpoint that gets the replies. */
  readonly asker: number;
  readonly startedAt: Microseconds;
  /** The count of aborts when it began. */
  readonly era: number;
  commandsRun: number;
}

/** Where a command runs, and where its replies go. */
export interface Context {
  readonly job: Job;
  /** How many commands carry it. */
  readonly depth: number;
  /** Takes a whole reply, with its header. */
  readonly emit: (reply: Uint8Array) => void;
}

export interface MeshRequest<Reply = Siblings> extends Context {
  reply(values: Reply): void;
}

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- so that success needs no `return`
type Ending = Failure | undefined | void;

type Handler<Args = Siblings, Reply = Siblings> = (
  args: Args,
  request: MeshRequest<Reply>,
) => Ending | Sequence<Ending>;

/** One handler for every command of a group. A missing one does not compile. */
export type Handlers<Group> = {
  readonly [Name in keyof Group]: Group[Name] extends Command<infer Args, infer Reply>
    ? Handler<Args, Reply>
    : never;
};

/** Whether an operator has sent this very command, and no other carries it. */
export const isDirect = ({ job, depth }: Context): boolean => depth === 0 && isOperator(job.asker);

/** The commands in a command's arguments. */
function carriedBy({ args }: Command, values: Siblings): Uint8Array[] {
  return Object.entries(args.fields).flatMap(([name, field]) =>
    field.kind === 'list' && field.item.kind === 'packet' ? (values[name] as Uint8Array[]) : [],
  );
}

/** Checks and runs commands, and those that they carry. */
export class Dispatcher {
  /** Asked before each command goes to another node. */
  mayRelay: (command: Uint8Array) => boolean = () => true;
  private readonly handlers = new Map<Command, Handler>();
  private era = 0;

  constructor(
    private readonly node: FlightNode,
    private readonly profile: Profile,
    private readonly peers: Peers,
  ) {}

  serve<Group extends CommandGroup>(group: Group, handlers: NoInfer<Handlers<Group>>): void {
    for (const [name, command] of Object.entries(group))
      this.handlers.set(command, handlers[name] as Handler);
  }

  newJob(asker: number): Job {
    return { asker, startedAt: this.node.now(), era: this.era, commandsRun: 0 };
  }

  /** Each job under way ends before its next command. */
  abortJobs(): void {
    this.era++;
  }

  /** Runs a command here, whichever node its header names. */
  *perform(message: Uint8Array, context: Context): Sequence<Failure | undefined> {
    const { node, profile } = this;
    const checked = this.check(message, context.depth);
    const handler = typeof checked === 'string' ? undefined : this.handlers.get(checked.command);
    if (typeof checked === 'string' || !handler) {
      node.parameters.commandsRefused.increment();
      // A command that has no handler belongs to a part that has not been started.
      return typeof checked === 'string' ? checked : 'wrong-state';
    }
    const { command, values } = checked;
    const reply = (replied: Siblings): void => {
      if (command.reply) context.emit(encodeReport(command.reply, replied, profile.endpoint));
    };
    node.parameters.commandsAccepted.increment();
    try {
      const work = handler(values, { ...context, reply });
      return (isSequence(work) ? yield* work : work) ?? undefined;
    } catch (error) {
      node.parameters.taskErrors.increment();
      node.log('error', `${command.name}: ${messageOf(error)}`);
      node.raise('taskFailed', { task: command.name });
      return 'internal';
    }
  }

  /** Runs each where its header says. One that fails does not stop the rest, and the first is told. */
  *performAll(commands: readonly Uint8Array[], context: Context): Sequence<Failure | undefined> {
    const { job } = context;
    let first: Failure | undefined;
    for (const command of commands) {
      if (job.era !== this.era) return 'aborted';
      if (this.isSpent(job)) return 'too-long';
      job.commandsRun++;
      const failure = this.isOwn(command)
        ? yield* this.perform(command, context)
        : yield* this.relay(command, context);
      first ??= failure;
    }
    return first;
  }

  /** As `performAll`, for the commands that a request carries. */
  performCarried(
    commands: readonly Uint8Array[],
    { job, depth, emit: toAsker }: Context,
    emit = toAsker,
  ): Sequence<Failure | undefined> {
    return this.performAll(commands, { job, depth: depth + 1, emit });
  }

  private *relay(command: Uint8Array, { emit }: Context): Sequence<Failure | undefined> {
    return this.mayRelay(command) ? yield* this.peers.relay(command, emit) : 'protected';
  }

  private isSpent({ commandsRun, startedAt }: Job): boolean {
    return commandsRun >= JOB_LIMITS.commands || this.node.now() - startedAt > JOB_LIMITS.time;
  }

  private isOwn(command: Uint8Array): boolean {
    return hostOf(readMessage(command).destination) === this.profile.endpoint;
  }

  /** It looks into all that is carried, so that a loop is refused now and not at every turn. */
  private check(
    message: Uint8Array,
    depth: number,
  ): { command: Command; values: Siblings } | Failure {
    if (depth > JOB_LIMITS.depth) return 'too-deep';
    const { id, args } = readMessage(message);
    const command = this.profile.commands.get(id);
    if (!command) return 'unknown-command';
    const decoded = decode(command.args, args);
    if (!decoded.ok) return decoded.error.kind === 'length' ? 'length' : 'bad-data';
    for (const inner of carriedBy(command, decoded.value)) {
      if (isOperator(readMessage(inner).destination)) return 'bad-data';
      const checked = this.isOwn(inner) ? this.check(inner, depth + 1) : undefined;
      if (typeof checked === 'string') return checked;
    }
    return { command, values: decoded.value };
  }
}
