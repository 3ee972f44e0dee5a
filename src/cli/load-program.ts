import type { Program } from '../host/linux/messages.js';
import { findFlyable } from '../host/linux/needs.js';
import type { RecoveryPolicy } from '../protocol/recovery-policy.js';
import type { FlyableNode } from '../spacecraft/flyable.js';
import type { Mission } from '../spacecraft/mission.js';
import { compilePolicy } from '../ground/sheets/policy.js';
import { monitorSheetOf } from '../ground/sheets/monitor-sheet.js';
import { findMission } from './find-mission.js';

export interface LoadedProgram {
  readonly mission: Mission;
  /** As the mission spells it. */
  readonly nodeName: string;
  readonly node: FlyableNode;
  readonly policy: RecoveryPolicy;
}

/** The flight code and the recovery policy of one node. */
export async function loadProgram(program: Omit<Program, 'missionName'>): Promise<LoadedProgram> {
  const mission = await findMission(program.mission);
  const { name, node } = findFlyable(mission, program.node);
  // Loaded only for a sheet, since every reset waits for all that is loaded here.
  const given =
    program.monitors === undefined
      ? undefined
      : await (await import('./options.js')).loadMonitors(mission, program.monitors);
  const { policyOf } = compilePolicy(mission.createProtocol(), monitorSheetOf(mission, given));
  return { mission, nodeName: name, node, policy: policyOf(name) };
}
