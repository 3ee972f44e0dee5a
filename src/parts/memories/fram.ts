import { bool, u16, u32 } from '../../core/layout/index.js';
import { minutes, seconds } from '../../core/time.js';
import { ErrorLog } from '../../flight/fdir/error-log.js';
import { startFallback } from '../../flight/fdir/fallback.js';
import { forgetRecoveryChanges } from '../../flight/fdir/recovery.js';
import { serveErrorLog } from '../../flight/pus/services/error-log.js';
import { serveParameters } from '../../flight/pus/services/st20-parameters.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import { FileStore } from '../../flight/storage/file-store.js';
import { type Memory, partitions } from '../../hal/memory.js';
import { errorLogService } from '../../protocol/pus/services/error-log.js';
import { parameterService } from '../../protocol/pus/services/st20-parameters.js';
import { fram as framModel } from '../../sim/memories/models.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { health, showAnswering } from '../../flight/runtime/entries.js';
import { memory } from './devices.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

const KIB = 1024;
/** State folders hold these, so a partition may be added at the end, but none may move. */
const AREAS = {
  critical: 6 * KIB,
  resetCount: 6 * KIB,
  test: 2 * KIB,
  system: 146 * KIB,
  spare: 96 * KIB,
};
const FALLBACK = { resets: 6, steadyTime: minutes(1) };
/** A monitor on the change of the count would miss what is found at boot, before its first check. */
const DAMAGE_IS_NEW_FOR = seconds(5);

export interface NodeFram {
  readonly chip: Memory;
  readonly areas: Readonly<Record<keyof typeof AREAS, Memory>>;
  /** For the flight software's own files. */
  readonly system: FileStore;
  /** For any store of the node, to count what it mends or loses. */
  readonly onDamage: () => void;
}

export const FRAM: Facility<NodeFram> = { name: 'the FRAM' };

const dictionary = {
  parameters: {
    framStatus: { id: 201, type: health, about: 'Whether the node’s FRAM answers' },
    memoryErrors: { id: 202, type: u16, about: 'Stored bits mended and records lost since boot' },
    resetsInRow: { id: 204, type: u32, about: 'The node’s own resets in a row, up to this boot' },
    hasNewDamage: { id: 205, type: bool, about: 'Whether memoryErrors has risen in the last 5 s' },
  },
  events: {
    memoryFailed: { id: 100, severity: 'high', about: 'A memory does not answer' },
    memoryUpset: { id: 101, severity: 'low', about: 'Stored data was found damaged' },
  },
  functions: {
    resetNode: { about: 'Reset this node', dangerous: true },
    forgetMonitorChanges: { about: 'Go back to the monitor sheet, and reset', dangerous: true },
  },
} as const;

/** 256 KiB for the node's state under TMR, its error log, its count of resets, and changes to monitors. */
export function fram(options?: NoOptions): NodePart {
  checkOptions('fram', options, {});
  return {
    name: 'fram',
    isPerNode: true,
    design: ({ name }) =>
      contribute({
        devices: {
          fram: memory(framModel({ blockBytes: 2048 }), {
            name: `${name}-fram`,
            about: '256 KiB of FRAM',
          }),
        },
        dictionary,
        services: [parameterService, errorLogService],
        boot({ fram: chip }, node) {
          const { memoryErrors, hasNewDamage, framStatus, resetsInRow } = node.parameters;
          let damagedAt = -Infinity;
          const onDamage = (): void => {
            memoryErrors.increment();
            damagedAt = node.now();
          };
          const areas = partitions(chip, AREAS);
          const system = new FileStore(areas.system, { onDamage });
          const fallback = startFallback(node, { ...FALLBACK, memory: areas.resetCount, onDamage });
          node.storage = {
            system,
            critical: areas.critical,
            isFallback: fallback.isActive,
            onDamage,
          };
          node.install(FRAM, { chip, areas, system, onDamage });
          resetsInRow.set(fallback.resets);
          hasNewDamage.source = () => Number(node.now() - damagedAt <= DAMAGE_IS_NEW_FOR);
          showAnswering(framStatus, () => chip.isPresent());
          node.serve(() => [serveParameters(), serveErrorLog(new ErrorLog(node, system))]);
          node.provide({
            resetNode: () => node.resetSoon(),
            *forgetMonitorChanges() {
              const refusal = yield* forgetRecoveryChanges(system);
              if (refusal === undefined) node.resetSoon();
              return refusal;
            },
          });
        },
        monitors: ['framStatus,,5 s,2,ok,memoryFailed,', 'hasNewDamage,,5 s,1,false,memoryUpset,'],
        fmea: [`The FRAM of ${name} dies,${name}-fram.dead,15 s,20 s,${name}.framStatus = silent`],
        campaign: { commands: [`${name}.resetNode`] },
      }),
  };
}
