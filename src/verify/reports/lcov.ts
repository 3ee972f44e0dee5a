import type { FirmwareUsage } from '../../sim/cortex-m/inside/usage.js';

export interface FunctionPlace {
  readonly node: string;
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

function record(file: string, functions: readonly (FunctionPlace & { hits: number })[]): string[] {
  const lines = new Map<number, number>();
  for (const { line, hits } of functions) lines.set(line, Math.max(hits, lines.get(line) ?? 0));
  return [
    `SF:${file}`,
    ...functions.map(({ line, name }) => `FN:${line},${name}`),
    ...functions.map(({ hits, name }) => `FNDA:${hits},${name}`),
    `FNF:${functions.length}`,
    `FNH:${functions.filter(({ hits }) => hits > 0).length}`,
    // Readers drop a file that has no lines, so each function's first is given.
    ...[...lines].map(([line, hits]) => `DA:${line},${hits}`),
    `LF:${lines.size}`,
    `LH:${[...lines.values()].filter((hits) => hits > 0).length}`,
    'end_of_record',
  ];
}

/** A tracefile with a test for each node. A function that was reached counts 1, however often. */
export function lcovReport(
  places: readonly FunctionPlace[],
  usages: readonly FirmwareUsage[],
): string {
  const lines = usages.flatMap(({ node, neverReached }) => {
    const missed = new Set(neverReached);
    const own = places
      .filter((place) => place.node === node)
      .map((place) => ({ ...place, hits: Number(!missed.has(place.name)) }))
      .sort((left, right) => left.line - right.line);
    return [...new Set(own.map(({ file }) => file))].sort().flatMap((file) => [
      `TN:${node.replace(/\W/g, '_')}`,
      ...record(
        file,
        own.filter((each) => each.file === file),
      ),
    ]);
  });
  return lines.map((line) => `${line}\n`).join('');
}
