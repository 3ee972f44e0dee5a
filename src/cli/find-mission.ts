import { existsSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { InputError, lookUp, matchName } from '../core/errors.js';
import { ms } from '../core/time.js';
import { BUILT_IN } from '../missions/built-in.js';
import type { Mission } from '../spacecraft/mission.js';

const FIRST_BOOT = ms(1);
const BOOT_PATIENCE_MS = 10_000;
const NEEDED: Readonly<Record<string, string>> = {
  name: 'string',
  about: 'string',
  keyParameters: 'object',
  monitorSheets: 'object',
  failureSheets: 'object',
  createProtocol: 'function',
  build: 'function',
};

async function loadMission(path: string): Promise<Mission> {
  const { importUserCode } = await import('./user-code.js');
  const exported = await importUserCode(path);
  if (typeof exported !== 'object' || exported === null)
    throw new InputError(`${path}: its default export must be the mission`);
  for (const [field, type] of Object.entries(NEEDED)) {
    if (typeof (exported as Record<string, unknown>)[field] !== type)
      throw new InputError(`${path}: the mission's ${field} is missing, or is no ${type}`);
  }
  await checkBoots(exported as Mission, path);
  return exported as Mission;
}

/** Flight code that crashes at every boot would otherwise show only as a satellite that is silent. */
async function checkBoots(mission: Mission, path: string): Promise<void> {
  const { Simulation } = await import('../spacecraft/simulation.js');
  const { placeInUserCode } = await import('./user-code.js');
  const monitors = { source: 'none', monitors: [], actions: [] };
  const simulation = new Simulation(mission, { monitors });
  try {
    const boot = (): void => simulation.run(FIRST_BOOT);
    runInNewContext('boot()', { boot }, { timeout: BOOT_PATIENCE_MS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new InputError(`${path}: its flight code loops without yielding as it boots`);
  }
  const crash = simulation.resets.find(({ cause }) => cause === 'hard-fault');
  if (!crash) return;
  const place = placeInUserCode(crash.error) ?? path;
  throw new InputError(`${place}: ${crash.detail ?? ''}; ${crash.node} crashes as it boots`);
}

/** A built-in mission by its name, or a user's own by its path. A name wins over a folder. */
export async function findMission(nameOrPath: string): Promise<Mission> {
  const isBuiltIn = matchName(nameOrPath, [...BUILT_IN.keys()]) !== undefined;
  const isPath = /[/\\.]/.test(nameOrPath) || (!isBuiltIn && existsSync(nameOrPath));
  return isPath ? loadMission(nameOrPath) : lookUp('mission', nameOrPath, BUILT_IN)();
}
