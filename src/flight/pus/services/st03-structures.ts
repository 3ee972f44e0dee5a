import type { Outcome } from '../../../core/refusal.js';
import { type Microseconds, ms } from '../../../core/time.js';
import type { FlightNode } from '../../kernel/node.js';
import type { ParameterSlot } from '../../kernel/parameters.js';
import { PRIORITY, type Task } from '../../kernel/scheduler.js';

const MOST_STRUCTURES = 32;
const SHORTEST_SAMPLING = ms(50);

export interface Contents {
  readonly parameterIds: readonly number[];
  readonly sampledSets: readonly {
    readonly samples: number;
    readonly parameterIds: readonly number[];
  }[];
}

interface SampledSet {
  readonly slots: readonly ParameterSlot[];
  /** One row for each sample, oldest first. */
  readonly rows: (readonly number[])[];
  taken: number;
}

const rowOf = (slots: readonly ParameterSlot[]): number[] => slots.map((slot) => slot.reading);

/** One report: what it holds, and when it next needs attention. */
export class Structure {
  enabled = false;
  dueAt: Microseconds = Infinity;
  private intervalStart: Microseconds = 0;
  /** One for each value of a report, in its order. */
  readonly slots: readonly ParameterSlot[];
  private readonly simple: readonly ParameterSlot[];
  private readonly sets: readonly SampledSet[];

  constructor(
    readonly structureId: number,
    public interval: Microseconds,
    readonly contents: Contents,
    slotsOf: (ids: readonly number[]) => ParameterSlot[],
  ) {
    this.simple = slotsOf(contents.parameterIds);
    this.sets = contents.sampledSets.map(({ samples, parameterIds }) => ({
      slots: slotsOf(parameterIds),
      rows: new Array<readonly number[]>(samples),
      taken: 0,
    }));
    const sampled = this.sets.flatMap(({ slots, rows }) => Array.from(rows, () => slots).flat());
    this.slots = [...this.simple, ...sampled];
  }

  restart(now: Microseconds): void {
    for (const set of this.sets) set.rows.fill(rowOf(set.slots));
    this.beginInterval(now);
  }

  /** Takes the samples that are due. True if that ends an interval, so that a report is due. */
  advance(now: Microseconds): boolean {
    for (const set of this.sets) {
      if (this.sampleDueAt(set) > now) continue;
      set.rows.shift();
      set.rows.push(rowOf(set.slots));
      set.taken++;
    }
    const elapsed = now - this.intervalStart;
    if (elapsed >= this.interval) this.beginInterval(now - (elapsed % this.interval));
    else this.plan();
    return elapsed >= this.interval;
  }

  /**
   * Those of `slots`, with NaN for no reading. A structure that is not being sampled gives its
   * present values for every sample.
   */
  readValues(): number[] {
    const values = rowOf(this.simple);
    for (const { slots, rows } of this.sets) {
      if (!this.enabled) rows.fill(rowOf(slots));
      for (const row of rows) values.push(...row);
    }
    return values;
  }

  private beginInterval(start: Microseconds): void {
    this.intervalStart = start;
    for (const set of this.sets) set.taken = 0;
    this.plan();
  }

  private plan(): void {
    this.dueAt = this.enabled ? this.intervalStart + this.interval : Infinity;
    if (this.enabled)
      for (const set of this.sets) this.dueAt = Math.min(this.dueAt, this.sampleDueAt(set));
  }

  private sampleDueAt(set: SampledSet): Microseconds {
    return this.intervalStart + Math.ceil((this.interval * (set.taken + 1)) / set.rows.length);
  }
}

interface StructureRules {
  /** Whether both a structure's values and its description fit a packet. */
  fits(valueBytes: number, contents: Contents): boolean;
  report(structure: Structure): void;
}

/** The housekeeping structures of a node, or its diagnostic ones: the two work alike. */
export class Structures {
  private readonly structures = new Map<number, Structure>();
  private readonly task: Task;

  constructor(
    private readonly node: FlightNode,
    name: string,
    private readonly rules: StructureRules,
  ) {
    this.task = node.onDemand({ name, priority: PRIORITY.reporting }, () => this.reportDue());
  }

  get table(): ReadonlyMap<number, Structure> {
    return this.structures;
  }

  create(structureId: number, interval: Microseconds, contents: Contents): Outcome {
    if (this.structures.has(structureId)) return 'duplicate';
    if (this.structures.size === MOST_STRUCTURES) return 'full';
    return this.define(structureId, interval, contents);
  }

  append(structureId: number, more: Contents): Outcome {
    const structure = this.structures.get(structureId);
    if (!structure) return 'unknown-id';
    if (structure.enabled) return 'wrong-state';
    const { parameterIds, sampledSets } = structure.contents;
    return this.define(structureId, structure.interval, {
      parameterIds: [...parameterIds, ...more.parameterIds],
      sampledSets: [...sampledSets, ...more.sampledSets],
    });
  }

  delete(structureId: number): Outcome {
    if (this.structures.get(structureId)?.enabled === true) return 'wrong-state';
    return this.structures.delete(structureId) ? undefined : 'unknown-id';
  }

  /** Whether `configure` would take this interval. */
  check(structureId: number, interval: Microseconds): Outcome {
    const structure = this.structures.get(structureId);
    if (!structure) return 'unknown-id';
    return canSample(interval, structure.contents) ? undefined : 'bad-data';
  }

  /** A change starts a new interval. */
  configure(structureId: number, change: { enabled?: boolean; interval?: Microseconds }): Outcome {
    const structure = this.structures.get(structureId);
    if (!structure) return 'unknown-id';
    const { enabled = structure.enabled, interval = structure.interval } = change;
    if (!canSample(interval, structure.contents)) return 'bad-data';
    if (enabled === structure.enabled && interval === structure.interval) return undefined;
    structure.enabled = enabled;
    structure.interval = interval;
    structure.restart(this.node.now());
    this.task.runAt(structure.dueAt);
    return undefined;
  }

  private define(structureId: number, interval: Microseconds, given: Contents): Outcome {
    const contents = { parameterIds: given.parameterIds, sampledSets: given.sampledSets };
    const groups = [{ samples: 1, parameterIds: contents.parameterIds }, ...contents.sampledSets];
    const ids = groups.flatMap((group) => group.parameterIds);
    const slotsOf = (some: readonly number[]): ParameterSlot[] =>
      some.flatMap((id) => this.node.parametersById.get(id) ?? []);
    if (slotsOf(ids).length < ids.length) return 'unknown-id';
    if (new Set(ids).size < ids.length) return 'duplicate';
    if (!canSample(interval, contents)) return 'bad-data';
    const valueBytes = groups
      .flatMap(({ samples, parameterIds }) =>
        slotsOf(parameterIds).map((slot) => samples * slot.rawLayout.sizeBytes),
      )
      .reduce((sum, bytes) => sum + bytes, 0);
    if (!this.rules.fits(valueBytes, contents)) return 'full';
    this.structures.set(structureId, new Structure(structureId, interval, contents, slotsOf));
    return undefined;
  }

  private reportDue(): void {
    const now = this.node.now();
    for (const structure of this.structures.values()) {
      const isReportDue = structure.dueAt <= now && structure.advance(now);
      this.task.runAt(structure.dueAt);
      if (isReportDue) this.rules.report(structure);
    }
  }
}

function canSample(interval: Microseconds, { sampledSets }: Contents): boolean {
  return (
    interval >= SHORTEST_SAMPLING &&
    sampledSets.every(
      ({ samples, parameterIds }) =>
        samples > 0 && parameterIds.length > 0 && interval / samples >= SHORTEST_SAMPLING,
    )
  );
}
