import { ms, seconds } from '../../../../core/index.js';
import { type OutputPin, startNode } from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import { powerCommands } from '../../eps/dictionary.js';
import { type CdhsInstrumentPorts, startCdhsInstruments } from '../../instruments/flight/start.js';
import { ENDPOINTS } from '../../wire.js';
import { dictionary } from '../dictionary.js';
import { serveAccess } from './access.js';
import type { CdhsBoard, SharedPorts } from './board.js';
import { keepTime } from './calendar.js';
import { Cdhs } from './cdhs.js';
import { startConfiguration } from './configuration.js';
import { startDevices } from './devices.js';
import { Downlink } from './downlink.js';
import { startErrorLog } from './error-log.js';
import { startFirmware } from './firmware.js';
import { watchLinks } from './links.js';
import { serveLogs } from './logs.js';
import { startReporting } from './reporting.js';
import { serveScheduler } from './scheduler.js';
import { serveFiles } from './serve-files.js';
import { serveUploads } from './uploads.js';

const HEARTBEAT_PERIOD = seconds(4);
const STANDBY_POLL = ms(500);

/** The instruments' lines go through the bus switches too. */
export type WiredPorts = SharedPorts & { readonly instruments: CdhsInstrumentPorts };
type WiredBoard = CdhsBoard & {
  /** Closes the bus switches. */
  connect(): WiredPorts;
};

/** A line that does not follow its driver is broken, and ICP stands in for it. */
function beat({ node, peers }: Cdhs, line: OutputPin): void {
  node.every({ name: 'heartbeat', period: HEARTBEAT_PERIOD }, () => {
    line.set(true);
    if (!line.read()) peers.tell('eps', powerCommands.heartbeat, {});
    line.set(false);
  });
}

/** What runs on a sound image. The fallback holds back all that needs a device. */
function startApplication(cdhs: Cdhs, ports: WiredPorts): () => void {
  const { node, fallback } = cdhs;
  const { mode } = node.parameters;
  startConfiguration(cdhs);
  beat(cdhs, ports.heartbeat);
  keepTime(cdhs, ports.timeMark);
  serveScheduler(cdhs);
  serveFiles(cdhs);
  serveUploads(cdhs);
  serveLogs(cdhs);
  serveAccess(cdhs, ports);
  startReporting(cdhs);
  const leaveFallback = (): void => {
    node.spawn({ name: 'system files' }, cdhs.files.restoreSystemFiles());
    if (mode.get() !== 'nominal') startCdhsInstruments(cdhs, ports.instruments);
    mode.set('nominal');
  };
  mode.set('fallback');
  if (fallback.isActive) node.raise('fallbackEntered');
  else leaveFallback();
  return leaveFallback;
}

/** The bootloader takes commands and images, but gives no heartbeat, so the EPS tries the other. */
function startBootloader(board: WiredBoard, policy: RecoveryPolicy): void {
  const ports = board.connect();
  const cdhs = new Cdhs(board, ports);
  const { node } = cdhs;
  const { parameters } = node;
  parameters.processor.set(board.side);
  parameters.resetsUnanswered.set(cdhs.fallback.resets);
  cdhs.mesh.plugIn(ENDPOINTS.pc, ports.umbilical);
  const devicesEnabled = startDevices(cdhs, ports.devices);
  startErrorLog(cdhs);
  watchLinks(cdhs);
  new Downlink(cdhs);
  const firmware = startFirmware(cdhs);
  firmware.chose.subscribe(() => {
    const slot = firmware.runningSlot?.name;
    const isUp = parameters.mode.get() !== 'bootloader';
    parameters.slot.set(slot === 'a' || slot === 'b' ? slot : 'none');
    if (isUp && !slot) node.resetSoon();
    if (isUp || !slot) return;
    devicesEnabled.subscribe(startApplication(cdhs, ports));
    cdhs.watch(policy);
  });
}

/** For a processor whose switch has stuck on, while the other has the buses. */
function standBy(board: CdhsBoard): void {
  startNode(board, dictionary).every({ name: 'standby', period: STANDBY_POLL }, () => {
    if (!board.standby.read()) board.reset();
  });
}

export function bootCdhs(board: WiredBoard, policy: RecoveryPolicy): void {
  board.standby.onRise(() => board.reset());
  if (board.standby.read()) standBy(board);
  else startBootloader(board, policy);
}
