import type { Mission } from '../spacecraft/mission.js';

export const DEFAULT_MISSION = 'reference';

/** The built-in missions by name, each loaded when asked for, so that a command waits for only one. */
export const BUILT_IN: ReadonlyMap<string, () => Promise<Mission>> = new Map([
  ['reference', async () => (await import('./reference/index.js')).reference],
  ['fdir-bench', async () => (await import('./fdir-bench/index.js')).fdirBench],
  ['estcube-1', async () => (await import('./estcube-1/index.js')).estcube1],
  ['upsat', async () => (await import('./upsat/index.js')).upsat],
  ['tt-sat', async () => (await import('./tt-sat/index.js')).ttSat],
  ['delfi-n3xt', async () => (await import('./delfi-n3xt/index.js')).delfiN3xt],
]);
