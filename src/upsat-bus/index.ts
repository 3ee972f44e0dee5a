export { addComms, type CommsHardware } from './comms/hardware.js';
export { addCard, cardModel } from './data/hardware.js';
export { addEps, type EpsHardware, panelsOf } from './eps/hardware.js';
export { UpsatProtocol } from './ground/protocol.js';
export { findClocksApart, SETTLING, upsatInvariants } from './invariants.js';
export { links } from './links.js';
export { addObc, obcUarts } from './obc/hardware.js';
export { OBC_BOARD } from './obc/real-board.js';
export {
  addComputer,
  addPlatform,
  nodeMemory,
  type UpsatPlatform,
  registerRails,
  umbilicalOf,
  WATCHDOG_TIMEOUT,
} from './platform.js';
