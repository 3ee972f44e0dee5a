export type {
  AttitudePorts,
  Gyro,
  Magnetometer,
  SunSensor,
  Torquers,
  Wheel,
} from '../hal/attitude.js';
export type { Board, ResetCause } from '../hal/board.js';
export type { CanBus } from '../hal/can.js';
export { ERASED, type Memory, partitions } from '../hal/memory.js';
export type { MorseKey } from '../hal/morse.js';
export type { NorFlashTable } from '../hal/nor-flash.js';
export { type InputPin, type OutputPin, pulse } from '../hal/pins.js';
export {
  type AnalogInput,
  I2C_GENERAL_CALL,
  I2C_MOST_BYTES,
  I2C_TIMEOUT,
  type I2cBus,
  type I2cTraffic,
  type PowerSwitch,
  type Uart,
} from '../hal/ports.js';
export type { BatteryGauge, DigitalInput, MeteredSwitch } from '../hal/power.js';
export type { HeardFrame, Modem, Transceiver } from '../hal/radio.js';
export { defineRegisters } from '../hal/register-map.js';
export type { RegisterTable } from '../hal/registers.js';
export type { Plain, Sandbox } from '../hal/sandbox.js';
export type { SpiBus, SpiDevice } from '../hal/spi.js';
export { AttitudeControl } from './attitude/attitude-control.js';
export { bDotDipole } from './attitude/b-dot.js';
export { type Estimate, Estimator, type Readings } from './attitude/estimator.js';
export {
  MagneticControl,
  type MagneticGoal,
  type MagneticSettings,
} from './attitude/magnetic-control.js';
export { Navigator } from './attitude/navigator.js';
export { type PanelSensor, type PanelShares, sunFromPanels } from './attitude/panel-sun.js';
export { dipoleFor, steer } from './attitude/pointing.js';
export { PulseTiming } from './attitude/pulse-timing.js';
export { MagnetometerWatch, SensorWatch } from './attitude/sensor-watch.js';
export { groundSight, nadirTarget, type Target } from './attitude/targets.js';
export { BootCounter } from './boot/boot-count.js';
export { Firmware, type FirmwareContract, type FirmwareOptions } from './boot/firmware.js';
export { slotsIn } from './boot/slot.js';
export type { LogicalDevice, Register } from './devices/device-tables.js';
export { i2cDevice, pointedRegister } from './devices/i2c-access.js';
export { CameraDriver } from './drivers/camera.js';
export { GpsDriver } from './drivers/gps.js';
export { clearBus, I2cDriver } from './drivers/i2c.js';
export {
  mcp9808,
  MCP9808_ADDRESS,
  MCP9808_CONVERSION_TIME,
  type Thermometer,
} from './drivers/mcp9808.js';
export { NorFlashDriver } from './drivers/nor-flash.js';
export { RegisterDriver } from './drivers/registers.js';
export { slcanBus } from './drivers/slcan.js';
export { SpiMemory } from './drivers/spi-memory.js';
export { readTc74 } from './drivers/tc74.js';
export { isOverdue } from './fdir/back-off.js';
export { ErrorLog } from './fdir/error-log.js';
export { type Fallback, startFallback } from './fdir/fallback.js';
export { Heartbeat } from './fdir/heartbeat.js';
export { KeptTimer } from './fdir/kept-timer.js';
export { startRecovery } from './fdir/recovery.js';
export { mapPair, type Pair, type Switched, RedundantPair } from './fdir/redundant-pair.js';
export type { FileManifest } from './files/upload-destination.js';
export { deferred, deferredUart } from './kernel/deferred.js';
export { FlightNode, startNode, type TypedNode } from './kernel/node.js';
export { ParameterSlot } from './kernel/parameters.js';
export { PRIORITY, type Task } from './kernel/scheduler.js';
export { SHUTDOWN_CAUSES } from './kernel/shutdown-record.js';
export { TickScheduler, type TimedBoard } from './kernel/tick-scheduler.js';
export { defineTimetable, type SlotSpec, type Timetable } from './kernel/timetable.js';
export { manageMemories } from './memory/managed-memory.js';
export { overwrite } from './memory/overwrite.js';
export { type PacketLink, serialLink } from './net/link.js';
export type { Routes } from './net/router.js';
export { burnFree, type BurnPorts } from './power/burn.js';
export { Channel } from './power/channel.js';
export { isLow } from './power/hysteresis.js';
export { Mppt } from './power/mppt.js';
export { Rearmer } from './power/rearm.js';
export { steadyBatteryVolts } from './power/steady-reading.js';
export { ZeroedMeter } from './power/zeroed-meter.js';
export { ProcedureEngine } from './procedures/engine.js';
export { type Commander, parseValues } from './procedures/language.js';
export { PROCEDURE_LIMITS } from './procedures/limits.js';
export { keptBy } from './pus/kept.js';
export { serveOperations } from './pus/operations.js';
export { everythingFrom } from './pus/packet-filter.js';
export { type Provider, serve } from './pus/serve.js';
export { serveErrorLog } from './pus/services/error-log.js';
export { serveFileTransfer } from './pus/services/file-transfer.js';
export { serveFirmware } from './pus/services/firmware.js';
export { serveDevices } from './pus/services/st02-devices.js';
export { serveHousekeeping } from './pus/services/st03-housekeeping.js';
export { serveStatistics } from './pus/services/st04-statistics.js';
export { serveEvents } from './pus/services/st05-events.js';
export { serveMemory } from './pus/services/st06-memory.js';
export { serveFunctions } from './pus/services/st08-functions.js';
export { serveTime } from './pus/services/st09-time.js';
export { serveTimeSchedule } from './pus/services/st11-time-schedule.js';
export { serveMonitoring } from './pus/services/st12-monitoring.js';
export { serveLargePackets } from './pus/services/st13-large-packets.js';
export { serveForwarding } from './pus/services/st14-forwarding.js';
export { serveStorage } from './pus/services/st15-storage.js';
export { serveTest } from './pus/services/st17-test.js';
export { serveProcedures } from './pus/services/st18-procedures.js';
export { serveEventActions } from './pus/services/st19-event-action.js';
export { serveParameters } from './pus/services/st20-parameters.js';
export { serveSequences } from './pus/services/st21-sequences.js';
export { servePositionSchedule } from './pus/services/st22-position-schedule.js';
export { serveFiles } from './pus/services/st23-files.js';
export { startPus } from './pus/start.js';
export { CommandGate } from './radio/command-gate.js';
export { sendMorse } from './radio/morse.js';
export { RADIO_AT_LAUNCH, radioState } from './radio/radio-state.js';
export type { Facility } from './runtime/declared-node.js';
export { enumerationOf, health, hundredths, showAnswering } from './runtime/entries.js';
export { FILES, SELF_TESTS, UMBILICAL } from './runtime/facilities.js';
export { fact, type Fact, IS_DEPLOYED, IS_FINISHED, IS_POWER_LOW, MODE } from './runtime/facts.js';
export type { RunningNode } from './runtime/running-node.js';
export { STANDING } from './schedule/agenda.js';
export { clockedOrbit, orbitAxis, timeAxis } from './schedule/axes.js';
export { EVERYTHING } from './schedule/changes.js';
export { Schedule } from './schedule/schedule.js';
export { CommandSequences } from './schedule/sequences.js';
export { ConfigurationTable } from './storage/configuration.js';
export { type Critical, keepCritical } from './storage/critical.js';
export { FileStore } from './storage/file-store.js';
export { isErased } from './storage/frames.js';
export { JournalBytes } from './storage/journal-bytes.js';
export { type Damage, Journal, journalBytesFor } from './storage/journal.js';
export { ledgerBytesFor } from './storage/ledger.js';
export { MendedMemory } from './storage/mended-memory.js';
export { ParameterFlash } from './storage/parameter-flash.js';
export { StoredValue } from './storage/stored-value.js';
export { MOST_FILES, Volume } from './storage/volume.js';
export { VotedState } from './storage/voted-state.js';
export { type Destination, PageReceiver, type StoredTransfer } from './transfer/page-receiver.js';
