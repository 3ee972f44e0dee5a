import type { Memory } from '../../hal/memory.js';
import type { Sandbox } from '../../hal/sandbox.js';
import type { Service } from '../../protocol/pus/service.js';
import { statisticsService } from '../../protocol/pus/services/st04-statistics.js';
import { timeService } from '../../protocol/pus/services/st09-time.js';
import { timeScheduleService } from '../../protocol/pus/services/st11-time-schedule.js';
import { largePacketService } from '../../protocol/pus/services/st13-large-packets.js';
import { procedureService } from '../../protocol/pus/services/st18-procedures.js';
import { sequenceService } from '../../protocol/pus/services/st21-sequences.js';
import { positionScheduleService } from '../../protocol/pus/services/st22-position-schedule.js';
import { fileService } from '../../protocol/pus/services/st23-files.js';
import { fileTransferService } from '../../protocol/pus/services/file-transfer.js';
import type { FlightNode } from '../kernel/node.js';
import { type Axis, orbitAxis, type OrbitSource, timeAxis } from '../schedule/axes.js';
import { Schedule } from '../schedule/schedule.js';
import { CommandSequences } from '../schedule/sequences.js';
import type { FileStore } from '../storage/file-store.js';
import { Journal, type JournalOptions } from '../storage/journal.js';
import type { Provider } from './serve.js';
import { serveFileTransfer } from './services/file-transfer.js';
import { serveStatistics } from './services/st04-statistics.js';
import { serveTime } from './services/st09-time.js';
import { serveTimeSchedule } from './services/st11-time-schedule.js';
import { serveLargePackets } from './services/st13-large-packets.js';
import { serveProcedures } from './services/st18-procedures.js';
import { serveSequences } from './services/st21-sequences.js';
import { servePositionSchedule } from './services/st22-position-schedule.js';
import { serveFiles } from './services/st23-files.js';

/** The tables of what `serveOperations` serves. */
export const OPERATIONS_SERVICES: readonly Service[] = [
  statisticsService,
  timeService,
  timeScheduleService,
  largePacketService,
  procedureService,
  sequenceService,
  positionScheduleService,
  fileService,
  fileTransferService,
];

interface OperationsOptions extends Pick<JournalOptions, 'onDamage'> {
  readonly files: FileStore;
  readonly sandbox: Sandbox;
  readonly orbit: OrbitSource;
  /** With 2 MiB it has room for 12,900 short commands. */
  readonly timeSchedule: Memory;
  readonly positionSchedule: Memory;
  readonly sequences: Memory;
}

/** The services that are the same on any main computer: ST[04, 09, 11, 13, 18, 21, 22, 23] and file transfer. */
export function serveOperations(node: FlightNode, options: OperationsOptions): Provider[] {
  const { files, sandbox, onDamage } = options;
  const schedule = (name: string, memory: Memory, axis: Axis): Schedule =>
    new Schedule(node, { name, journal: new Journal(memory, { onDamage }), axis });
  return [
    serveStatistics(),
    serveTime(),
    serveTimeSchedule(
      schedule('time schedule', options.timeSchedule, timeAxis(node.board.realTimeClock)),
    ),
    serveLargePackets(),
    serveProcedures({ files, sandbox }),
    serveSequences(new CommandSequences(node, new Journal(options.sequences, { onDamage })), files),
    servePositionSchedule(
      schedule('position schedule', options.positionSchedule, orbitAxis(options.orbit)),
    ),
    serveFiles(files),
    serveFileTransfer(files),
  ];
}
