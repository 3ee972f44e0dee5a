import { minutes, parseUtc } from '../../../core/index.js';
import {
  clockedOrbit,
  everythingFrom,
  type FlightNode,
  partitions,
  type Provider,
  type Sandbox,
  serveForwarding,
  serveOperations,
  serveStorage,
} from '../../../flight/index.js';
import type { BenchStorage } from './storage.js';

const KIB = 1024;
/** State folders hold these, so none may move. */
const SIZES = { positionSchedule: 256 * KIB, sequences: 256 * KIB, stores: 3584 * KIB };

/** The bench stands on a table, so it counts the orbits of a satellite at 500 km. */
const ORBIT_PERIOD = minutes(95);
const ORBIT_EPOCH = parseUtc('2025-01-01');

/** Everything is forwarded, and the store `main` takes everything once it is switched on. */
export function serveBenchOperations(
  node: FlightNode,
  storage: Pick<BenchStorage, 'files' | 'areas' | 'onFlashDamage'>,
  sandbox: Sandbox,
): Provider[] {
  const { files, areas, onFlashDamage: onDamage } = storage;
  const { stores, ...parts } = partitions(areas.packetStores, SIZES);
  const orbit = clockedOrbit(node.board.realTimeClock, ORBIT_PERIOD, ORBIT_EPOCH);
  const main = { name: 'main', sizeBytes: 1024 * KIB, rules: everythingFrom(node.dictionary.apid) };
  return [
    ...serveOperations(node, {
      ...parts,
      timeSchedule: areas.schedule,
      files,
      sandbox,
      orbit,
      onDamage,
    }),
    serveForwarding(),
    serveStorage({ memory: stores, table: [main], onDamage }),
  ];
}
