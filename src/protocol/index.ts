export {
  type Addresses,
  defineDictionary,
  type Dictionary,
  type DictionarySpec,
  type HousekeepingSpec,
  type Parameter,
  type ParameterSpec,
} from './dictionary.js';
export { ERROR_MODULES, errorCode, errorNames } from './error-codes.js';
export { packImage } from './firmware/image.js';
export { signedBy } from './firmware/signature.js';
export {
  firmwareRejected,
  type FirmwareStatus,
  slotName,
  stagedStatusFields,
} from './firmware/status.js';
export { BarePacketDeframer } from './framing/bare-packets.js';
export { cobs } from './framing/cobs.js';
export { hdlc } from './framing/escaped.js';
export type { Deframer, FrameSink, Framing } from './framing/framing.js';
export { kiss } from './framing/kiss.js';
export {
  isSameManifest,
  isValidManifest,
  manifestFields,
  manifestOf,
  mapReportFields,
  missingPages,
  pageCountOf,
  pageFields,
  windowFields,
} from './page-map.js';
export { FAILURES } from './pus/failures.js';
export {
  parseTelecommand,
  parseTelemetry,
  type Telecommand,
  type Telemetry,
} from './pus/packets.js';
export { definePus, type PusProfile } from './pus/profile.js';
export {
  command,
  dangerous,
  defineService,
  type MessageSpec,
  report,
  type Service,
} from './pus/service.js';
export { ALL_SERVICES } from './pus/services/all.js';
export { errorLogService } from './pus/services/error-log.js';
export { fileTransferService } from './pus/services/file-transfer.js';
export { firmwareService } from './pus/services/firmware.js';
export { deviceService } from './pus/services/st02-devices.js';
export { housekeepingService } from './pus/services/st03-housekeeping.js';
export { statisticsService } from './pus/services/st04-statistics.js';
export { eventService } from './pus/services/st05-events.js';
export { memoryService } from './pus/services/st06-memory.js';
export { functionService } from './pus/services/st08-functions.js';
export { timeService } from './pus/services/st09-time.js';
export { timeScheduleService } from './pus/services/st11-time-schedule.js';
export { monitoringService } from './pus/services/st12-monitoring.js';
export { largePacketService } from './pus/services/st13-large-packets.js';
export { forwardingService } from './pus/services/st14-forwarding.js';
export { storageService } from './pus/services/st15-storage.js';
export { testService } from './pus/services/st17-test.js';
export { procedureService } from './pus/services/st18-procedures.js';
export { eventActionService } from './pus/services/st19-event-action.js';
export { parameterService } from './pus/services/st20-parameters.js';
export { sequenceService } from './pus/services/st21-sequences.js';
export { positionScheduleService } from './pus/services/st22-position-schedule.js';
export { fileService } from './pus/services/st23-files.js';
export { DEFAULT_TAILORING, type Tailoring } from './pus/tailoring.js';
export { ENVELOPE_BYTES, RadioKey, SENDER_COUNT } from './radio/envelope.js';
export { Lanes } from './radio/lanes.js';
export { readLinkMessage } from './radio/link-messages.js';
export { toKeying } from './radio/morse.js';
export type { RecoveryPolicy } from './recovery-policy.js';
export { damage, type Damage, parseSpacePacket, type SpacePacket } from './space-packet.js';
export { SYSTEM_EVENTS, SYSTEM_PARAMETERS } from './system-entries.js';
export { cds } from './time/cds.js';
export { cuc } from './time/cuc.js';
export {
  calendarEpoch,
  CCSDS_EPOCH,
  type Epoch,
  GPS_EPOCH,
  J2000_EPOCH,
  UNIX_EPOCH,
} from './time/epochs.js';
export { relativeCuc } from './time/relative-cuc.js';
