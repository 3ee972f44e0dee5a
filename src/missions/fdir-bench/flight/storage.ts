import { type Microseconds, minutes, seconds } from '../../../core/index.js';
import {
  BootCounter,
  ConfigurationTable,
  type Damage,
  ErrorLog,
  type Fallback,
  FileStore,
  type Memory,
  partitions,
  startFallback,
} from '../../../flight/index.js';
import type { BenchNode } from './node.js';

const KIB = 1024;
const MIB = 1024 * KIB;

/** State folders hold these, so a partition may be added at the end, but none may move. */
const FLASH = {
  files: 6 * MIB,
  packetStores: 4 * MIB,
  schedule: 2 * MIB,
  firmware: 2 * MIB + 64 * KIB,
  bootCount: 8 * KIB,
};
const FRAM = { resetCount: 6 * KIB, system: 218 * KIB, scratch: 32 * KIB };

const STEADY_TIME = minutes(1);
/** A damaged frame is met again at every read. */
const LEAST_TIME_BETWEEN_REPORTS = seconds(1);

export interface StoragePorts {
  readonly flash: Memory;
  readonly fram: Memory;
}

export interface BenchStorage {
  /** On the flash, for the ground's files. */
  readonly files: FileStore;
  /** On the FRAM, for the flight software's own. */
  readonly system: FileStore;
  /** Partitions that are left to others. `scratch` is FRAM, and the rest are flash. */
  readonly areas: Readonly<
    Record<Exclude<keyof typeof FLASH, 'files' | 'bootCount'> | 'scratch', Memory>
  >;
  /** For journals in the flash's areas. */
  readonly onFlashDamage: (damage: Damage) => void;
  readonly configuration: ConfigurationTable;
  readonly errors: ErrorLog;
  readonly fallback: Fallback;
}

type Chip = keyof StoragePorts;

/** From a task, since damage is also found during boot, when nothing listens yet. */
function reportDamage(node: BenchNode): (memory: Chip) => (damage: Damage) => void {
  const waiting = new Map<string, { memory: Chip; damage: Damage }>();
  let quietUntil: Microseconds = 0;
  const task = node.onDemand({ name: 'memory damage' }, () => {
    quietUntil = node.now() + LEAST_TIME_BETWEEN_REPORTS;
    for (const data of waiting.values()) node.raise('memoryDamaged', data);
    waiting.clear();
  });
  return (memory) => (damage) => {
    waiting.set(`${memory} ${damage}`, { memory, damage });
    task.runAt(quietUntil);
  };
}

function countBoot(node: BenchNode, counter: BootCounter): void {
  node.parameters.bootCount.set(counter.count + 1);
  const task = node.onDemand({ name: 'boot count' }, function* () {
    const refusal = yield* counter.increment();
    if (refusal) node.log('error', `this boot is not counted: ${refusal}`);
  });
  task.runAt();
}

function startConfiguration(node: BenchNode, system: FileStore): ConfigurationTable {
  const { t1Correction, t2Correction, fallbackResets } = node.parameters;
  const slots = [t1Correction, t2Correction, fallbackResets];
  const table = new ConfigurationTable(system, { path: '/configuration', version: 1 }, slots);
  const problems = table.load();
  const task = node.onDemand({ name: 'configuration' }, () => {
    for (const problem of problems) node.log('error', problem);
  });
  if (problems.length > 0) task.runAt();
  return table;
}

/** Divides the memories, counts the boot, loads the configuration and starts the error log. */
export function startStorage(node: BenchNode, ports: StoragePorts): BenchStorage {
  const { files, bootCount, ...flashAreas } = partitions(ports.flash, FLASH);
  const fram = partitions(ports.fram, FRAM);
  const damageIn = reportDamage(node);
  const system = new FileStore(fram.system, { onDamage: damageIn('fram') });
  countBoot(node, new BootCounter(bootCount));
  const configuration = startConfiguration(node, system);
  const fallback = startFallback(node, {
    memory: fram.resetCount,
    resets: node.parameters.fallbackResets.get(),
    steadyTime: STEADY_TIME,
    onDamage: damageIn('fram'),
  });
  if (fallback.isActive) {
    const { resets } = fallback;
    configuration.setAside();
    node.onDemand({ name: 'fallback' }, () => node.raise('fallbackEntered', { resets })).runAt();
  }
  return {
    files: new FileStore(files, { onDamage: damageIn('flash') }),
    system,
    areas: { ...flashAreas, scratch: fram.scratch },
    onFlashDamage: damageIn('flash'),
    configuration,
    errors: new ErrorLog(node, system),
    fallback,
  };
}
