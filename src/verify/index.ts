export {
  Campaign,
  type CampaignOptions,
  type Finding,
  type RunResult,
} from './campaign/campaign.js';
export { flyScenario } from './judge/fly.js';
export type { CampaignPlan } from '../spacecraft/campaign-plan.js';
export { readScenario } from './campaign/read-scenario.js';
export { type FirmwareSwap, formatScenario, type Scenario } from './campaign/scenario.js';
export { type Fmea, fmea, type FmeaOptions } from './fmea/fmea.js';
export { type Verification, verify, type VerifyOptions } from './fmea/verify.js';
export { flyable, type FlyableNode, type PortSource } from '../spacecraft/flyable.js';
export type { Invariant } from '../spacecraft/invariants.js';
export {
  type DeployablePart,
  farEndOf,
  type InOrbit,
  type Mission,
  type Setup,
  type Spacecraft,
} from '../spacecraft/mission.js';
export { fmeaReport } from './reports/fmea.js';
export { htmlReport } from './reports/html.js';
export { junitReport } from './reports/junit.js';
export { readFailureSheet } from './sheets/fmea-sheet.js';
export { readMonitorSheet } from '../ground/sheets/monitor-sheet.js';
export { csvSheet, type Sheet } from '../ground/sheets/sheet.js';
export { summarise, type Summary } from '../spacecraft/summary.js';
export type { FirmwareUsage } from '../sim/cortex-m/inside/usage.js';
