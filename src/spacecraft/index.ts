export { type CampaignPlan, type Flight, staysOff, type Waiver } from './campaign-plan.js';
export type { AssembledNode } from './declaration/assemble.js';
export { contribute, type Contribution, type Observed } from './declaration/contribution.js';
export type {
  NodeDeclaration,
  NodePart,
  PinnedIds,
  SpacecraftDeclaration,
} from './declaration/declaration.js';
export { definePart } from './declaration/define-part.js';
export { type DeclaredMission, defineSpacecraft } from './declaration/define.js';
export { device, type Device, loaded } from './declaration/device.js';
export type { NodeOutline, Outline } from './declaration/outline.js';
export type { Place, Site } from './declaration/site.js';
export { flyable } from './flyable.js';
export {
  burnsOneAtATime,
  clockOf,
  findWrongClock,
  keepsPower,
  LONGEST_CYCLE,
  never,
  staysDetumbled,
  unlessBrief,
  watchRunTime,
} from './invariant-checks.js';
export type { Invariant } from './invariants.js';
export { deployablesOf, farEndOf, type Mission, type Setup, type Spacecraft } from './mission.js';
export { withFirmware } from './with-firmware.js';
