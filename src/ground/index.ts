export type { Modem } from '../hal/radio.js';
export type { PacketViewer, Shown } from './capture/entry.js';
export { compileCommand, presentValues } from './commands.js';
export { Ground, type GroundLink } from './ground.js';
export {
  type MissionLinks,
  type RadioSpec,
  signedRadio,
  type TerminalSetup,
  type UmbilicalSpec,
} from './links.js';
export type { Courier, MissionProtocol } from './mission-protocol.js';
export type {
  CommandType,
  GroundProtocol,
  Meaning,
  Packet,
  Playback,
  Sample,
  Verification as CommandReport,
} from './protocol.js';
export { PusProtocol } from './pus/pus-protocol.js';
export { Terminal } from './radio/modem-terminal.js';
export type { CommandRecord } from './tracker.js';
export { XtceCommands } from './xtce/commands.js';
export type { SpaceSystem } from './xtce/space-system.js';
export { XtceTelemetry } from './xtce/telemetry.js';
