import { Digest } from '../core/digest.js';
import type { Scalar } from '../core/layout/index.js';
import { Random } from '../core/random.js';
import type { Microseconds } from '../core/time.js';
import { Topic } from '../core/topic.js';
import type { UnixTime } from '../core/utc.js';
import type { ResetCause } from '../hal/board.js';
import type { DataProbe } from '../hal/data-probe.js';
import type { TaskProbe } from '../hal/timing.js';
import type { Probe } from './buses/probe.js';
import type { RealTimeClockChip } from './devices/real-time-clock.js';
import { Faults } from './faults.js';
import type { Life } from './life.js';
import type { LineEnds } from './line-ends.js';
import type { Cells } from './memories/cells.js';
import { OnBoard } from './on-board.js';
import { Part, type PartOptions } from './part.js';
import type { RadioPath } from './radio/radio-path.js';
import type { TimedNode } from './slot-times.js';
import { Timeline } from '../core/timeline.js';

/** A fact that the simulator knows, and flight code can only measure or guess. */
export interface Truth {
  readonly about: string;
  readonly unit?: string;
  /** The parameters that are meant to follow it. */
  readonly measuredBy?: readonly string[];
  /** The computer in whose firmware it is a variable. There are hundreds, so lists leave them out. */
  readonly variableOf?: string;
  /** Must change nothing, since looking may not alter the history. */
  read(): Scalar;
}

export interface Reset {
  readonly at: Microseconds;
  readonly node: string;
  readonly cause: ResetCause;
  /** What was thrown, if an error escaped flight code. */
  readonly error?: unknown;
  /** That error's message, or where a chip's firmware was. */
  readonly detail?: string;
}

/** What a logic analyser on a CAN bus would see of one burst, and who sent it. */
export interface CanTraffic {
  readonly sender: { readonly node: string };
  readonly id: number;
  readonly frames: readonly Uint8Array[];
}

/** Something that follows every node's tasks. It must change nothing. */
export interface TaskWatcher {
  /** Asked at each boot. */
  probeFor(node: string, life: Life): TaskProbe;
  /** A slot of a timetable has had its turn. Both times are modelled. */
  slotRan(node: string, slot: string, start: Microseconds, duration: Microseconds): void;
}

/** All that is outside flight code: time, chance, hardware and its faults. */
export class World {
  readonly timeline = new Timeline();
  /** Takes in every byte on a line, and every reset, with its time. */
  readonly trace = new Digest();
  /** Apart from the trace, so that a fault which changes nothing leaves that as it was. */
  readonly faultTrace = new Digest();
  readonly onBoard = new OnBoard();
  readonly resets = new Topic<Reset>();
  readonly truth = new Map<string, Truth>();
  /** What keeps its contents without power, by the name of its part. */
  readonly memories = new Map<string, Cells>();
  /** The last chance to bring one of `memories` up to date, before a state folder is closed. */
  readonly closing = new Topic();
  /** Each node's real-time clock, by the node's name. */
  readonly clocks = new Map<string, RealTimeClockChip>();
  /** How far the date has been set back, over all the runs that have used these memories. */
  steadyLead: Microseconds = 0;
  /** Each serial line, by the name of its part. */
  readonly lines = new Map<string, LineEnds>();
  /** Each node's computer, by the node's name. */
  readonly computers = new Map<string, { leaveOut(): void }>();
  /** The traffic of each CAN bus, by the name of its part. */
  readonly canBuses = new Map<string, Topic<CanTraffic>>();
  /** The buses that a logic analyser can be clipped to, by the name of their part. */
  readonly probes = new Map<string, Probe>();
  /** Models that a tool may look for by their class, such as a transmitter to record. */
  readonly models: object[] = [];
  /** Each time-triggered node, by its name. */
  readonly timedNodes = new Map<string, TimedNode>();
  /** Set it before the first boot. */
  taskWatcher: TaskWatcher | undefined;
  /** Every node is given it. Set it before the first boot. */
  dataProbe: DataProbe | undefined;
  /** Present if the spacecraft has a radio. */
  radioPath: RadioPath | undefined;
  readonly faults: Faults;
  private readonly partsByName = new Map<string, Part>();

  constructor(
    readonly seed: number,
    /** The date at time zero. */
    readonly start: UnixTime,
  ) {
    this.faults = new Faults(this.partsByName, this.timeline, this.resets);
    this.resets.subscribe(({ at, node, cause }) =>
      this.trace.addNumber(at).addText(node).addText(cause),
    );
    this.faults.changes.subscribe(({ injection }) =>
      this.faultTrace.addNumber(this.now).addText(injection.fault.name),
    );
  }

  get now(): Microseconds {
    return this.timeline.now;
  }

  /** The date, but that it never goes back from one run to the next: what a sender's counter follows. */
  get steadyTime(): UnixTime {
    return this.start + this.now + this.steadyLead;
  }

  get parts(): ReadonlyMap<string, Part> {
    return this.partsByName;
  }

  /** A stream of its own for each name. */
  random(name: string): Random {
    return new Random(this.seed, name);
  }

  addPart(options: PartOptions): Part {
    if (this.partsByName.has(options.name)) throw new Error(`Two parts are named ${options.name}`);
    const part = new Part(options);
    this.partsByName.set(part.name, part);
    return part;
  }
}
