export type { Modem } from '../hal/radio.js';
export type { Count, Envelope, PacketViewer, Shown } from './capture/entry.js';
export { showPacket } from './capture/viewer.js';
export { compileCommand, presentValues } from './commands.js';
export { GroundTask } from './ground-task.js';
export { Ground, type GroundLink, Reading } from './ground.js';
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
export { ModemTerminal } from './radio/modem-terminal.js';
export { clockCounter, SENDERS } from './radio/senders.js';
export { demoSecurity, RadioTerminal } from './radio/terminal.js';
export { CommandRecord } from './tracker.js';
export { Exchange } from './transfer/exchange.js';
export { FileDownloads, uploadFile } from './transfer/files.js';
export { updateFirmware, type UpdateOptions } from './transfer/update-firmware.js';
export { trySending } from './try-sending.js';
export { type HeaderField, XtceCommands } from './xtce/commands.js';
export { fixedSizeOf } from './xtce/measure.js';
export type { SpaceSystem } from './xtce/space-system.js';
export { type Condition, type Entry, parameterEntry, XtceTelemetry } from './xtce/telemetry.js';
