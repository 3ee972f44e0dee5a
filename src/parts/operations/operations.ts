import { InputError } from '../../core/errors.js';
import { minutes } from '../../core/time.js';
import { parseUtc, type UnixTime } from '../../core/utc.js';
import { manageMemories } from '../../flight/memory/managed-memory.js';
import { OPERATIONS_SERVICES, serveOperations } from '../../flight/pus/operations.js';
import { everythingFrom } from '../../flight/pus/packet-filter.js';
import { serveMemory } from '../../flight/pus/services/st06-memory.js';
import { serveForwarding } from '../../flight/pus/services/st14-forwarding.js';
import { serveStorage } from '../../flight/pus/services/st15-storage.js';
import { serveParameters } from '../../flight/pus/services/st20-parameters.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import { clockedOrbit } from '../../flight/schedule/axes.js';
import { FileStore } from '../../flight/storage/file-store.js';
import { type Memory, partitions } from '../../hal/memory.js';
import type { Sandbox } from '../../hal/sandbox.js';
import { memoryService } from '../../protocol/pus/services/st06-memory.js';
import { forwardingService } from '../../protocol/pus/services/st14-forwarding.js';
import { storageService } from '../../protocol/pus/services/st15-storage.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { type Device, loaded } from '../../spacecraft/declaration/device.js';
import type { Outline } from '../../spacecraft/declaration/outline.js';
import { sandbox } from '../memories/devices.js';
import { FILES } from '../../flight/runtime/facilities.js';
import { FLASH, flash } from '../memories/flash.js';
import { FRAM } from '../memories/fram.js';
import { RADIO_WAY } from '../radio/radio-way.js';
import { checkCount } from '../ranges.js';
import { BootMistake } from '../../flight/runtime/boot-mistake.js';
import { checkOptions, NUMBER } from '../../spacecraft/declaration/rules.js';

const KIB = 1024;
const MIB = 1024 * KIB;

/** State folders hold these, so a partition may be added at the end, but none may move. */
const AREAS = {
  files: 4 * MIB,
  stores: 7 * MIB,
  timeSchedule: 2 * MIB,
  positionSchedule: 256 * KIB,
  sequences: 256 * KIB,
  firmware: 2 * MIB + 64 * KIB,
};
const NEEDED_MIB = Math.ceil(Object.values(AREAS).reduce((sum, each) => sum + each) / MIB);

interface OrbitCount {
  readonly revolutionsPerDay: number;
  readonly epoch: UnixTime;
}

/** On a bench, orbits are counted as for a satellite at 500 km. */
const ON_A_BENCH: OrbitCount = { revolutionsPerDay: 1440 / 95, epoch: parseUtc('2025-01-01') };

/** Where firmware images are kept and run. */
export const IMAGE_SPACE: Facility<{ flash: Memory; sandbox: Sandbox }> = {
  name: 'room for images',
};

function orbitCount({ declaration: { orbit } }: Outline): Device<OrbitCount, OrbitCount> {
  return {
    ...loaded<OrbitCount>(({ site }) => (orbit ? site.space.orbit.elements : ON_A_BENCH)),
    take: () => () => orbit?.elementsAt(ON_A_BENCH.epoch) ?? ON_A_BENCH,
  };
}

/**
 * What a hub does for the ground, on 16 MiB of flash: schedules, sequences, OBCPs, files, memory
 * access, and a store that keeps all nodes' telemetry for the next pass. Of housekeeping it keeps one
 * report in `storeEvery`: 12 unless given, which a day's passes can bring down.
 */
export function operations(options: { readonly storeEvery?: number } = {}): NodePart {
  checkOptions('operations', options, { storeEvery: NUMBER });
  const { storeEvery = 12 } = options;
  checkCount('storeEvery', storeEvery, 1, 255);
  return {
    name: 'operations',
    needs: [flash()],
    design(self, spacecraft) {
      if (self !== spacecraft.hub)
        throw new InputError(`it belongs on the first node, ${spacecraft.hub.name}`);
      if (self.parts.some(({ name }) => name === 'files'))
        throw new InputError('it has a file store on the flash already; leave files() out');
      const apids = spacecraft.nodes.map(({ apid }) => apid);
      const rules = everythingFrom(...apids).map((rule) =>
        rule.list === 'housekeeping' ? { ...rule, every: storeEvery } : rule,
      );
      return contribute({
        devices: { sandbox: sandbox(), orbitCount: orbitCount(spacecraft) },
        dictionary: { addresses: { memories: { flash: 1, fram: 2, scratch: 3 } } },
        services: [memoryService, forwardingService, storageService, ...OPERATIONS_SERVICES],
        boot(board, node) {
          const [chip, fram] = [node.use(FLASH), node.use(FRAM)];
          const { onDamage } = fram;
          if (chip.sizeBytes < NEEDED_MIB * MIB)
            throw new BootMistake(
              `operations() needs a flash of ${NEEDED_MIB} MiB, not ${chip.sizeBytes / MIB}`,
            );
          const areas = partitions(chip, AREAS);
          const files = node.install(FILES, new FileStore(areas.files, { onDamage }));
          node.install(IMAGE_SPACE, { flash: areas.firmware, sandbox: board.sandbox });
          const { revolutionsPerDay, epoch } = board.orbitCount;
          const orbit = clockedOrbit(board.realTimeClock, minutes(1440 / revolutionsPerDay), epoch);
          node.serve(() => {
            const radio = node.find(RADIO_WAY);
            const playback = radio && ({ channel: 1, openRetrieval: 'running' } as const);
            const table = [
              { name: 'main', sizeBytes: 4 * MIB, isStoring: true, rules, ...playback },
            ];
            const memories = manageMemories(node, {
              // The stores on these two keep indexes, which a raw write would make untrue.
              flash: { memory: chip, access: 'read-only' },
              fram: { memory: fram.chip, access: 'read-only' },
              scratch: { memory: fram.areas.spare, canScrub: true },
            });
            return [
              serveForwarding({ apids }),
              serveStorage({
                memory: areas.stores,
                table,
                channels: radio && [radio.stored],
                onDamage,
              }),
              serveMemory({ memories, files }),
              serveParameters(memories),
              ...serveOperations(node, {
                ...areas,
                files,
                sandbox: board.sandbox,
                onDamage,
                orbit,
              }),
            ];
          });
        },
      });
    },
  };
}
