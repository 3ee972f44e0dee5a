import { lookUp } from '../../core/errors.js';
import { days, formatDuration, type Microseconds, minutes, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { CommandRecord } from '../../ground/tracker.js';
import { Timer } from '../../core/timeline.js';
import type { Probe } from '../../spacecraft/campaign-plan.js';
import type { Invariant } from '../../spacecraft/invariants.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { type Line, radioLine, umbilicalLine } from './line.js';

export const TAKES_COMMANDS = 'takes-commands';

const TRIES_IN_TIME = 60;
const RETRY = { soonest: seconds(1), latest: seconds(15) };
/** Between two passes of any useful orbit. */
const LONGEST_GAP = days(1);

export function probeOf({ mission, ground }: Simulation): Probe {
  const hasPing = ground.protocol.commands.some(({ name }) => name === 'ping');
  return mission.campaign?.probe ?? { commands: hasPing ? ['ping'] : [], within: minutes(1) };
}

interface Call {
  readonly unanswered: Set<string>;
  /** The time allowed counts from here. */
  since: Microseconds;
  /** When the latest of the commands that were answered was sent. */
  reachedAt: Microseconds;
  /** How long the satellite would be out of reach then with no fault, once that has been asked. */
  gap: Microseconds | undefined;
}

/**
 * Tries whether the satellite can be commanded and heard: by radio, if it has one. It sends only
 * during a call, and a call ends at the first answer, so that it feeds no command-loss timer for long.
 */
export class Caller {
  /** A call has been answered. Tells when the command that got through last was sent. */
  readonly answered = new Topic<Microseconds>();
  readonly invariant: Invariant;
  private readonly umbilical: Line;
  private readonly radio: Line | undefined;
  private readonly isSilent: () => boolean;
  private readonly needed: Invariant | undefined;
  private readonly sent = new WeakMap<CommandRecord, { call: Call; line: string }>();
  private readonly timer = new Timer(() => this.retry());
  private readonly retryTime: Microseconds;
  private current: Call | undefined;
  /** When there was last a reason to try hard. */
  private pressedAt: Microseconds = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly probe: Probe,
    /** True where `within` may know nothing of the gaps between passes. */
    private readonly allowsForGaps = false,
  ) {
    const { commands, within, needs } = probe;
    const known = new Map(simulation.invariants.all.map((each) => [each.name, each]));
    this.needed = needs === undefined ? undefined : lookUp('invariant', needs, known);
    this.umbilical = umbilicalLine(simulation);
    this.radio = radioLine(simulation);
    this.isSilent = probe.isSilent?.(simulation) ?? ((): boolean => false);
    const share = Math.ceil(within / TRIES_IN_TIME);
    this.retryTime = Math.min(RETRY.latest, Math.max(RETRY.soonest, share));
    for (const line of [this.umbilical, this.radio])
      line?.updates.subscribe((record) => this.hear(record));
    simulation.world.faults.changes.subscribe(({ isStart }) => {
      if (!isStart && this.current) this.press();
    });
    this.invariant = {
      name: TAKES_COMMANDS,
      about: `It completes ${commands.join(', ')}${this.radio ? ', by radio,' : ''} within ${formatDuration(within)}`,
      recoveryTime: within,
      isVital: true,
      check: () => this.findProblem(),
    };
  }

  /** Whether an answer may come that is not late yet. */
  get isWaiting(): boolean {
    return this.current !== undefined && this.findProblem() === undefined && !!this.usableLine;
  }

  /** A call that is under way goes on, with its time running. */
  call(): void {
    const { now } = this.simulation;
    const { commands } = this.probe;
    if (commands.length === 0) return;
    this.current ??= { unanswered: new Set(commands), since: now, reachedAt: now, gap: undefined };
    // Even if no answer can come, so that a satellite which still hears is fed as its control is.
    if (!this.usableLine) this.send(this.current, this.radio ?? this.umbilical);
    this.press();
  }

  private press(): void {
    const { now, timeline } = this.simulation.world;
    this.pressedAt = now;
    timeline.set(this.timer, now);
  }

  /** Nothing while another invariant tells why no answer can come. */
  private get usableLine(): Line | undefined {
    if (this.needed?.check() !== undefined) return undefined;
    if (!this.radio || this.isSilent()) return this.umbilical;
    return this.simulation.world.radioPath?.findBreak() === undefined ? this.radio : undefined;
  }

  private retry(): void {
    const { current: call, usableLine } = this;
    const { now, timeline } = this.simulation.world;
    if (!call) return;
    if (usableLine) this.send(call, usableLine);
    else call.since = now;
    // Ever more seldom once it is late: a satellite that hears but cannot answer must get its silence.
    const overdue =
      now - Math.max(call.since, this.pressedAt) - this.probe.within - (call.gap ?? 0);
    const wait = overdue > 0 ? Math.max(this.probe.within, overdue) : this.retryTime;
    timeline.set(this.timer, now + wait);
  }

  private send(call: Call, way: Line): void {
    for (const line of call.unanswered) {
      const record = way.send(line);
      if (record) this.sent.set(record, { call, line });
    }
  }

  private hear(record: CommandRecord): void {
    const { current: call } = this;
    const isAnswered = this.probe.isAnswered?.(record) ?? record.completed;
    const sent = isAnswered ? this.sent.get(record) : undefined;
    if (!call || sent?.call !== call || !call.unanswered.delete(sent.line)) return;
    call.reachedAt = Math.max(call.reachedAt, record.at);
    if (call.unanswered.size > 0) return;
    this.current = undefined;
    this.answered.publish(call.reachedAt);
  }

  private findProblem(): string | undefined {
    const { current: call, simulation, probe } = this;
    if (!call || simulation.now - call.since <= probe.within) return undefined;
    call.gap ??= this.allowsForGaps ? this.gapAt(call.since) : 0;
    if (simulation.now - call.since <= probe.within + call.gap) return undefined;
    return `${[...call.unanswered].join(', ')} does not complete`;
  }

  /** Calls a satellite with no fault at the same moment. 0 if that never answers either. */
  private gapAt(time: Microseconds): Microseconds {
    const healthy = this.simulation.afresh();
    const caller = new Caller(healthy, { ...this.probe, within: LONGEST_GAP });
    healthy.run(time);
    caller.call();
    return healthy.runUntil(() => !caller.current, LONGEST_GAP) ? healthy.now - time : 0;
  }
}
