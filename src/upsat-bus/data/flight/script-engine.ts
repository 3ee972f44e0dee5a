import { days, type Microseconds, minutes, seconds } from '../../../core/time.js';
import { Topic } from '../../../core/topic.js';
import type { UnixTime } from '../../../core/utc.js';
import type { FlightNode } from '../../../flight/kernel/node.js';
import type { Task } from '../../../flight/kernel/scheduler.js';
import { DEADLINE, IDLE_TIME } from '../../flight/exchange.js';
import { probeBytesOf, type Script, type ScriptCommand } from '../script.js';
import type { Probe } from './probe.js';
import type { ScriptSlots, StoredScript } from './script-slots.js';

/** A script takes over this long before its start. */
const LEAD = minutes(1);
const LATENESS = { onTime: seconds(1), stillRun: seconds(6) };
/** A clock gives no notice of a jump, so the engine looks this often while it has a script. */
const LONGEST_SLEEP = seconds(1);

/** What the ground has said of scripts. */
interface Orders {
  readonly isOn: boolean;
  /** The slot that was chosen by hand at `chosenAt`, or 0 for none. */
  readonly chosen: number;
  readonly chosenAt: UnixTime;
}

interface Run {
  readonly stored: StoredScript;
  /** In the times table, from 1. */
  readonly entry: number;
  readonly sequence: number;
  readonly commands: ScriptCommand[];
  /** From boot, so that setting the clock does not stretch a sequence. */
  dueAt: Microseconds;
}

const isSame = (left?: StoredScript, right?: StoredScript): boolean =>
  left?.slot === right?.slot && left?.writtenAt === right?.writtenAt;

/** The one with the latest start that has come, unless the ground has chosen since it came. */
function inForce(
  all: readonly StoredScript[],
  orders: Orders,
  now: UnixTime,
): StoredScript | undefined {
  let latest: StoredScript | undefined;
  for (const each of all) {
    const { start } = each.script;
    if (start - LEAD <= now && start > (latest?.script.start ?? -Infinity)) latest = each;
  }
  const cameAt = latest ? Math.max(latest.script.start - LEAD, latest.writtenAt) : 0;
  return orders.chosenAt > cameAt ? all.find(({ slot }) => slot === orders.chosen) : latest;
}

/** The first entry of the daily table that falls after `time`. */
function entryAfter({ times }: Script, time: UnixTime): { at: UnixTime; index: number } {
  const first = { at: Infinity, index: -1 };
  times.forEach(({ at: timeOfDay }, index) => {
    const at = timeOfDay + (Math.floor((time - timeOfDay) / days(1)) + 1) * days(1);
    if (at < first.at) [first.at, first.index] = [at, index];
  });
  return first;
}

/** Runs the script in force against the probe. Its task is `scripts`. */
export class ScriptEngine {
  readonly tookOver = new Topic<StoredScript | undefined>();
  /** Each entry of the times table, as it falls due. */
  readonly served = new Topic<'onTime' | 'late' | 'lost'>();
  active: StoredScript | undefined;
  run: Run | undefined;
  ranAt: Microseconds = 0;
  private readonly task: Task;
  /** Entries up to this time have been dealt with. */
  private servedUpTo: UnixTime = -Infinity;

  constructor(
    private readonly node: FlightNode,
    private readonly parts: { scripts: ScriptSlots; probe: Probe; orders(): Orders },
  ) {
    this.task = node.onDemand({ name: 'scripts', deadline: DEADLINE }, () => this.step());
    parts.scripts.changed.subscribe(() => this.wake());
    parts.probe.failed.subscribe(() => (this.run = undefined));
    this.wake();
  }

  wake(): void {
    this.task.runAt(IDLE_TIME);
  }

  private step(): void {
    const { node, parts } = this;
    const [now, { all }] = [node.board.realTimeClock.now(), parts.scripts];
    this.ranAt = node.now();
    if (all?.length !== 0) this.task.runAt(node.now() + LONGEST_SLEEP);
    this.choose(all ?? [], now);
    if (!this.run && this.active) this.serveTimes(this.active, now);
    if (this.run) this.advance(this.run);
  }

  private choose(all: readonly StoredScript[], now: UnixTime): void {
    const { probe } = this.parts;
    const orders = this.parts.orders();
    const { run } = this;
    // One that is only superseded may finish its sequence.
    if (run && !(orders.isOn && all.some((each) => isSame(each, run.stored)))) {
      this.run = undefined;
      probe.setPower('powerOff');
    }
    const chosen = orders.isOn ? inForce(all, orders, now) : undefined;
    if (isSame(chosen, this.active)) return;
    this.active = chosen;
    this.servedUpTo = Math.max(this.servedUpTo, now - LATENESS.stillRun);
    this.tookOver.publish(chosen);
  }

  private serveTimes(stored: StoredScript, now: UnixTime): void {
    const { node } = this;
    const { script } = stored;
    // A small step back, as the GPS may give, must not run an entry again.
    if (this.servedUpTo > now + LEAD) this.servedUpTo = now;
    this.servedUpTo = Math.max(this.servedUpTo, now - days(1));
    while (!this.run) {
      const { at, index } = entryAfter(script, this.servedUpTo);
      if (at > now) {
        this.task.runAt(node.now() + at - now);
        return;
      }
      this.servedUpTo = at;
      const sequence = script.times[index]?.sequence ?? 0;
      const commands = now - at > LATENESS.stillRun ? undefined : script.sequences[sequence - 1];
      if (commands)
        this.run = {
          stored,
          entry: index + 1,
          sequence,
          commands: [...commands],
          dueAt: node.now(),
        };
      this.served.publish(commands ? (now - at > LATENESS.onTime ? 'late' : 'onTime') : 'lost');
    }
  }

  private advance(run: Run): void {
    const { node } = this;
    const { probe } = this.parts;
    const command = run.dueAt <= node.now() ? run.commands.shift() : undefined;
    if (command?.name === 'end') this.run = undefined;
    else if (command?.name === 'power-on') probe.setPower('powerOn');
    else if (command?.name === 'power-off') probe.setPower('powerOff');
    else if (command) probe.send(probeBytesOf(command));
    if (command && this.run) run.dueAt += command.wait;
    this.task.runAt(run.dueAt);
  }
}
