import { existsSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { InputError, lookUp, matchName } from '../core/errors.js';
import { ms, seconds } from '../core/time.js';
import type { MissionLinks, RadioSpec, UmbilicalSpec } from '../ground/links.js';
import type { GroundMission } from '../ground/operations.js';
import { BUILT_IN } from '../missions/built-in.js';
import type { DeclaredMission } from '../spacecraft/declaration/define.js';
import type { Mission } from '../spacecraft/mission.js';

const FIRST_BOOT = ms(1);
/** Once commissioned, the EPS has powered every node by then. */
const ALL_BOOTED = seconds(2);
const NO_MONITORS = { source: 'none', monitors: [], actions: [] };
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

function checkLinks({ links }: Mission, path: string): void {
  if (links === undefined) return;
  const { umbilical, radio } = links as {
    umbilical?: Partial<UmbilicalSpec>;
    radio?: Partial<RadioSpec>;
  };
  if (!umbilical?.framing || !(Number(umbilical.maxPacketBytes) > 0))
    throw new InputError(
      `${path}: the mission's links.umbilical needs a framing and maxPacketBytes`,
    );
  if (radio && typeof radio.createTerminal !== 'function')
    throw new InputError(`${path}: the mission's links.radio needs a createTerminal function`);
}

async function loadMission(path: string): Promise<Mission> {
  const { importUserCode } = await import('./user-code.js');
  const exported = await importUserCode(path);
  if (typeof exported !== 'object' || exported === null)
    throw new InputError(`${path}: its default export must be the mission`);
  for (const [field, type] of Object.entries(NEEDED)) {
    if (typeof (exported as Record<string, unknown>)[field] !== type)
      throw new InputError(`${path}: the mission's ${field} is missing, or is no ${type}`);
  }
  checkLinks(exported as Mission, path);
  return exported as Mission;
}

/** Flight code that crashes at every boot would otherwise show only as a satellite that is silent. */
async function checkBoots(mission: Mission, path: string, isCommissioned = false): Promise<void> {
  const { Simulation } = await import('../spacecraft/simulation.js');
  const { placeInUserCode } = await import('./user-code.js');
  const simulation = new Simulation(mission, { monitors: NO_MONITORS, isCommissioned });
  try {
    const boot = (): void => simulation.run(isCommissioned ? ALL_BOOTED : FIRST_BOOT);
    runInNewContext('boot()', { boot }, { timeout: BOOT_PATIENCE_MS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new InputError(`${path}: its flight code loops without yielding as it boots`);
  }
  const crash = simulation.resets.find((reset) => 'error' in reset && reset.cause === 'hard-fault');
  if (!crash) return;
  const place = placeInUserCode(crash.error) ?? path;
  throw new InputError(`${place}: ${crash.detail ?? ''}; ${crash.node} crashes as it boots`);
}

/** Finds what would otherwise show only after deployment, or only in a campaign. */
async function checkDeclared(mission: DeclaredMission, path: string): Promise<void> {
  if (mission.declaration.power) await checkBoots(mission, path, true);
  if (!mission.declaration.waivers) return;
  const { Campaign } = await import('../verify/campaign/campaign.js');
  new Campaign(mission, { monitors: NO_MONITORS });
}

/** A name wins over a folder. */
export function isPath(nameOrPath: string): boolean {
  const isBuiltIn = matchName(nameOrPath, [...BUILT_IN.keys()]) !== undefined;
  return /[/\\.]/.test(nameOrPath) || (!isBuiltIn && existsSync(nameOrPath));
}

/** Without a trial boot, so that its firmware need not be there. */
export const findUnbuilt = (nameOrPath: string): Promise<Mission> =>
  isPath(nameOrPath) ? loadMission(nameOrPath) : lookUp('mission', nameOrPath, BUILT_IN)();

/** A built-in mission by its name, or a user's own by its path. `firmware` is that of `--firmware`. */
export async function findMission(
  nameOrPath: string,
  firmware: readonly string[] = [],
): Promise<Mission> {
  const found = await findUnbuilt(nameOrPath);
  const mission =
    firmware.length === 0
      ? found
      : await (await import('./firmware-options.js')).swapFirmware(found, firmware);
  if (!isPath(nameOrPath)) return mission;
  await checkBoots(mission, nameOrPath);
  if ('declaration' in mission) await checkDeclared(mission as DeclaredMission, nameOrPath);
  return mission;
}

/** The same for a real satellite. Only a mission that does not state its links is built. */
export async function findGroundMission(
  nameOrPath: string,
): Promise<{ mission: GroundMission; links: MissionLinks }> {
  const mission = await findUnbuilt(nameOrPath);
  const links = mission.links ?? (await import('../spacecraft/learn-links.js')).learnLinks(mission);
  return { mission, links };
}
