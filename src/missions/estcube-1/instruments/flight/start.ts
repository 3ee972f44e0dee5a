import type { BurnPorts } from '../../../../flight/index.js';
import type { Cdhs } from '../../cdhs/flight/cdhs.js';
import type { EpsSubsystem } from '../../eps/flight/board.js';
import type { LockName } from '../commands/tether.js';
import { type AdcsPorts, AttitudeLoop } from './attitude-loop.js';
import { serveAttitude } from './attitude.js';
import { type CoilPorts, serveCoils } from './coils.js';
import { serveScripts } from './scripts.js';
import { serveLocks, serveTether, type TetherLines } from './tether.js';

export {
  type ImagerPorts as CameraInstrumentPorts,
  servePictures as startCameraInstruments,
} from './pictures.js';

export interface CdhsInstrumentPorts extends AdcsPorts {
  readonly tetherLines: TetherLines;
}

export interface EpsInstrumentPorts extends CoilPorts {
  readonly locks: Readonly<Record<LockName, BurnPorts>>;
}

export function startCdhsInstruments(cdhs: Cdhs, ports: CdhsInstrumentPorts): void {
  serveAttitude(cdhs, new AttitudeLoop(cdhs, ports, cdhs.sensors));
  serveTether(cdhs, ports.tetherLines);
  serveScripts(cdhs);
}

export function startEpsInstruments(eps: EpsSubsystem, ports: EpsInstrumentPorts): void {
  serveCoils(eps, ports);
  serveLocks(eps, ports.locks);
}
