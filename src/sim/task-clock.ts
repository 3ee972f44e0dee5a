import { bounded, duration, enumeration, noted, u8, u16, u32 } from '../core/layout/index.js';
import type { Random } from '../core/random.js';
import type { Microseconds } from '../core/time.js';
import type { Timetable } from '../flight/kernel/timetable.js';
import type { Stopwatch, TaskTimers } from '../hal/timing.js';
import type { Life } from './life.js';
import type { Part } from './part.js';
import { SlotTimes, type TaskCost, type TimedNode } from './slot-times.js';
import type { Timer } from '../core/timeline.js';
import type { World } from './world.js';

/** What is left of a task that skips its work. */
const SHORT_SHARE = 0.1;

interface TaskClockOptions<Name extends string> {
  /** The processor's, which gets the faults. */
  readonly part: Part;
  readonly table: Timetable<Name>;
  readonly costs: Readonly<Record<Name, TaskCost>>;
}

/**
 * The tick timer and the cycle counter of a time-triggered node. Flight code takes no virtual time,
 * so what the counter shows is drawn from a model, and all slots of a tick act at its instant.
 */
export class TaskClock<Name extends string = string> implements TimedNode {
  readonly table: Timetable;
  readonly times: ReadonlyMap<string, SlotTimes>;
  isMeasuring = false;
  private readonly node: string;
  private readonly random: Random;
  private count = 0;
  private isTicking = false;
  /** When the next slot of this tick would start. */
  private busyUntil: Microseconds = 0;

  constructor(
    private readonly world: World,
    { part, table, costs }: TaskClockOptions<Name>,
  ) {
    this.node = part.name;
    this.table = table;
    this.times = new Map(table.slots.map(({ name }) => [name, new SlotTimes(costs[name])]));
    this.random = world.random(`${part.name}.task-times`);
    this.addFaults(part);
    world.timedNodes.set(part.name, this);
    world.truth.set(`${part.name}.ticking`, {
      about: `Whether the tick of ${part.name} runs`,
      read: () => this.isTicking,
    });
  }

  port(life: Life): TaskTimers {
    const { timeline } = this.world;
    let timer: Timer | undefined;
    const stopTicks = (): void => {
      if (!timer) return;
      timeline.cancel(timer);
      timer = undefined;
      this.isTicking = false;
    };
    life.ended.subscribe(stopTicks);
    return {
      startTicks: (period, onTick) => {
        if (life.isOver) return;
        stopTicks();
        this.count = 0;
        this.isTicking = true;
        const tick = (): void => {
          this.busyUntil = timeline.now;
          life.enter(onTick, this.count++);
        };
        timer = timeline.every(period, tick, timeline.now);
      },
      stopTicks,
      stopwatchFor: (task) => this.stopwatchFor(task, life),
    };
  }

  private stopwatchFor(task: string, life: Life): Stopwatch {
    const times = this.times.get(task);
    const slot = this.table.slots.find(({ name }) => name === task);
    if (!times || !slot) throw new RangeError(`The model of ${this.node} has no task ${task}`);
    return {
      start: () => undefined,
      stop: () => {
        if (life.isOver) return slot.best;
        const took = times.draw(this.random);
        this.world.taskWatcher?.slotRan(this.node, task, this.busyUntil, took);
        this.busyUntil += took;
        return this.isMeasuring ? slot.best : took;
      },
    };
  }

  private addFaults(part: Part): void {
    const { times, table } = this;
    const names = Object.fromEntries(table.slots.map(({ name }, index) => [name, index]));
    const task = noted(enumeration(u8, names), { default: table.background });
    const change = (name: string, to: Partial<SlotTimes>): void =>
      void Object.assign(times.get(name) ?? {}, to);
    const restore = (to: Partial<SlotTimes>) => (): void => {
      for (const name of times.keys()) change(name, to);
    };
    const extra = duration(bounded(u32, { min: 1, max: 100 * table.tick }), 1);
    part.addFault('task-long', {
      about: 'Each run of one task takes longer, as if it waited for a device',
      args: { task, by: noted(extra, { default: `${table.tick}us` }) },
      until: 'reset',
      onStart: (args) => change(args.task, { extra: args.by }),
      onEnd: restore({ extra: 0 }),
    });
    part.addFault('task-short', {
      about: 'Each run of one task takes a tenth of its time, as if it skipped its work',
      args: { task },
      until: 'reset',
      onStart: (args) => change(args.task, { share: SHORT_SHARE }),
      onEnd: restore({ share: 1 }),
    });
    part.addFault('tick-slip', {
      about: 'The tick’s count jumps ahead, so that tasks are released out of turn',
      kind: 'clock',
      args: { by: noted(bounded(u16, { min: 1, max: 1000 }), { unit: 'ticks', default: '1' }) },
      momentary: true,
      onStart: ({ by }) => void (this.count += by),
    });
  }
}
