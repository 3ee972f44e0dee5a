import { plural } from '../../../core/text.js';
import type { World } from '../../world.js';
import { hex, type ProgramImage } from '../image.js';
import { type Microcontroller, microcontrollersOf } from '../microcontroller.js';
import type { Span } from '../stack-gauge.js';

/** What one node's firmware has used, in one run or in many. Plain data. */
export interface FirmwareUsage {
  readonly node: string;
  /** What the simulator could only guess at, and the code that used it. */
  readonly notModelled: readonly { readonly what: string; readonly usedBy: string }[];
  /** The high-water mark. */
  readonly mainStackBytes: number;
  /** The same for each process stack that lies within a variable, by where in that its top is. */
  readonly processStackBytes: Readonly<Record<string, number>>;
  /**
   * From 0 to 1, in the busiest run. A loop counts as waiting only from when it is skipped, so the
   * true load is lower, and with skipping off only sleep counts.
   */
  readonly loadAtMost: number;
  /** How many the program has. */
  readonly functions: number;
  readonly neverReached: readonly string[];
}

/** Addresses by name. Aliases count once, and statics of one name are told apart by address. */
export function functionsOf({ symbols }: ProgramImage): Map<string, number> {
  const functions = new Map<string, number>();
  const seen = new Set<number>();
  for (const { name, address, sizeBytes, isFunction } of symbols) {
    if (!isFunction || sizeBytes === 0 || seen.has(address)) continue;
    seen.add(address);
    functions.set(functions.has(name) ? `${name}@${hex(address)}` : name, address);
  }
  return functions;
}

/** Only a variable around it shows that a span is one stack, and not several that a kernel moved between. */
function processStacksOf({ symbols }: ProgramImage, spans: readonly Span[]): [string, number][] {
  return spans.flatMap(({ top, lowest }): [string, number][] => {
    const around = symbols.find(
      ({ address, sizeBytes }) => lowest >= address && top > address && top <= address + sizeBytes,
    );
    return around
      ? [[`${around.name}+0x${(top - around.address).toString(16)}`, top - lowest]]
      : [];
  });
}

/** In the order of their names, each with its greatest. */
const deepestOf = (stacks: readonly [string, number][]): Record<string, number> =>
  Object.fromEntries(
    stacks.toSorted(([name, bytes], [other, more]) =>
      name === other ? bytes - more : name < other ? -1 : 1,
    ),
  );

function usageOf({ part, chip: { core, image, lacks } }: Microcontroller): FirmwareUsage {
  const functions = functionsOf(image);
  return {
    node: part.name,
    notModelled: [...lacks].map(([what, usedBy]) => ({ what, usedBy })),
    mainStackBytes: core.special.stacks.mainBytes,
    processStackBytes: deepestOf(processStacksOf(image, core.special.stacks.processStacks)),
    loadAtMost: Math.ceil((1000 * (core.cycles - core.idleCycles)) / (core.cycles || 1)) / 1000,
    functions: functions.size,
    neverReached: [...functions].flatMap(([name, at]) => (core.hasReached(at) ? [] : name)).sort(),
  };
}

/** Nothing if no node runs firmware. */
export function firmwareUsage(world: World): FirmwareUsage[] | undefined {
  const computers = microcontrollersOf(world);
  return computers.length > 0 ? computers.map(usageOf) : undefined;
}

function mergeTwo(left: FirmwareUsage, right: FirmwareUsage): FirmwareUsage {
  const missed = new Set(right.neverReached);
  const keyOf = ({ what, usedBy }: FirmwareUsage['notModelled'][number]): string => what + usedBy;
  const lacks = [...left.notModelled, ...right.notModelled].sort((one, other) =>
    keyOf(one) < keyOf(other) ? -1 : 1,
  );
  return {
    ...left,
    notModelled: [...new Map(lacks.map((each) => [each.what, each])).values()],
    mainStackBytes: Math.max(left.mainStackBytes, right.mainStackBytes),
    processStackBytes: deepestOf(
      [left, right].flatMap((each) => Object.entries(each.processStackBytes)),
    ),
    loadAtMost: Math.max(left.loadAtMost, right.loadAtMost),
    neverReached: left.neverReached.filter((name) => missed.has(name)),
  };
}

/** The same in whatever order the runs come. */
export function mergeUsage(
  runs: readonly { readonly firmware?: readonly FirmwareUsage[] }[],
): FirmwareUsage[] | undefined {
  const byNode = new Map<string, FirmwareUsage>();
  for (const usage of runs.flatMap(({ firmware = [] }) => firmware))
    byNode.set(usage.node, mergeTwo(byNode.get(usage.node) ?? usage, usage));
  return byNode.size > 0 ? [...byNode.values()] : undefined;
}

/** One sentence for each. */
export const describeLacks = (usages: readonly FirmwareUsage[] = []): string[] =>
  usages.flatMap(({ node, notModelled }) =>
    notModelled.map(({ what, usedBy }) => `${node} uses ${what}, at ${usedBy}`),
  );

/** Such as `main stack 312 bytes, load at most 1.5 %, 3 of 40 functions never reached`. */
export function describeUsage(usage: FirmwareUsage): string {
  const { mainStackBytes, loadAtMost, functions, neverReached } = usage;
  const reach =
    functions === 0
      ? 'no names of functions'
      : `${neverReached.length} of ${plural(functions, 'function')} never reached`;
  const others = Object.entries(usage.processStackBytes).map(
    ([top, bytes]) => `${bytes} below ${top}`,
  );
  const tasks = others.length > 0 ? `, process stacks ${others.join(' and ')}` : '';
  return `main stack ${plural(mainStackBytes, 'byte')}${tasks}, load at most ${(100 * loadAtMost).toFixed(1)} %, ${reach}`;
}
