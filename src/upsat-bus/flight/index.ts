export {
  adcsFunctions,
  dictionary as adcsDictionary,
  ERRORS,
  GPS_STATUS,
  type Unit,
  UNITS,
} from '../adcs/dictionary.js';
export type { AdcsBoard, AdcsNode, AdcsSettings } from '../adcs/flight/board.js';
export { reportAttitude, turnOf } from '../adcs/flight/reports.js';
export { parseTle, reportElements, TLE_BYTES } from '../adcs/flight/tle.js';
export { commonEvents, words } from '../common-entries.js';
export { dictionary as commsDictionary } from '../comms/dictionary.js';
export type { CommsPorts } from '../comms/flight/board.js';
export { Comms } from '../comms/flight/comms.js';
export { serveLargeData } from '../data/flight/large-data.js';
export { type CardPorts, startCard } from '../data/flight/start.js';
export { largeDataService } from '../data/large-data-service.js';
export { PROBE_BAUD } from '../data/probe.js';
export { parseScriptText } from '../data/script-text.js';
export { encodeScript } from '../data/script.js';
export { CARD_SERVICES } from '../data/services.js';
export { SCRIPT_SLOTS } from '../data/storage-service.js';
export { FUNCTION, FUNCTION_SERVICE } from '../dialect/functions.js';
export { parameterReport, STRUCTURE } from '../dialect/housekeeping.js';
export { APP } from '../dialect/ids.js';
export { i16le, i32le, u16le, u32le } from '../dialect/numbers.js';
export {
  dataOf,
  EXTENDED_PACKET_BYTES,
  findFlaw,
  serviceOf,
  subtypeOf,
} from '../dialect/packet.js';
export {
  command,
  dangerous,
  defineService,
  encodeMessage,
  selectedBy,
} from '../dialect/service.js';
export { testService } from '../dialect/test.js';
export { timeService, toCalendar } from '../dialect/time.js';
export {
  CELLS_IN_SERIES,
  COUNTS_PER_VOLT,
  dictionary as epsDictionary,
  epsFunctions,
  PANELS,
} from '../eps/dictionary.js';
export { AT_LAUNCH, type EpsBoard, type EpsState } from '../eps/flight/board.js';
export { allowedRails, heat, startRails, updateLevel } from '../eps/flight/policy.js';
export { measureCurrents, measureHeat, measureVoltage } from '../eps/flight/readings.js';
export { supervise } from '../eps/flight/supervision.js';
export { dictionary as obcDictionary } from '../obc/dictionary.js';
export type { Obc, ObcPorts } from '../obc/flight/board.js';
export { bootObc } from '../obc/flight/boot.js';
export { startObc } from '../obc/flight/obc.js';
export {
  adcsProfile,
  COMMS_SERVICES,
  commsProfile,
  epsProfile,
  OBC_SERVICES,
  obcProfile,
  profileOf,
} from '../profiles.js';
export { announceBoot, keepState, pingEps, startMonitors, wiredToObc } from './duties.js';
export { sendEvents } from './events.js';
export { DEADLINE, IDLE_TIME, POOLS } from './exchange.js';
export type { Ending } from './request.js';
export { UpsatNode } from './upsat-node.js';
export { serveTime } from './time.js';
export { BAUD } from './uart-link.js';
