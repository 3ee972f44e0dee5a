import { u8, type ValuesOf } from '../../../core/layout/index.js';
import type { Sequence } from '../../../core/sequence.js';
import { burnFree, type BurnPorts } from '../../../flight/power/burn.js';
import { deployAll } from '../../../flight/power/deployment.js';
import type { Critical } from '../../../flight/storage/critical.js';
import { u16le, u32le } from '../../dialect/numbers.js';

const STEP_SECONDS = 10;
/** Of one that still reads as stowed. */
const MOST_BURNS = 3;

/** They differ in all 32 bits. */
const KEYS = { armed: 0x5ac3_69a5, done: 0xa53c_965a };

export const deploymentFields = { key: u32le, waitedSeconds: u16le, burnt: u8 };
type DeploymentState = ValuesOf<typeof deploymentFields>;
export const STOWED: DeploymentState = { key: KEYS.armed, waitedSeconds: 0, burnt: 0 };

export const isDeployed = ({ key }: DeploymentState): boolean => key === KEYS.done;

function* burn(deployable: BurnPorts): Sequence {
  for (let burns = 0; burns < MOST_BURNS; burns++) if (yield* burnFree(deployable)) return;
}

/** Says whether this boot has burnt anything. */
export function* deploy(
  state: Critical<DeploymentState>,
  deployables: readonly BurnPorts[],
): Sequence<boolean> {
  if (isDeployed(state.value)) return false;
  const hasBurnt = yield* deployAll(state, deployables, { stepSeconds: STEP_SECONDS, burn });
  yield* state.set({ key: KEYS.done });
  return hasBurnt;
}
