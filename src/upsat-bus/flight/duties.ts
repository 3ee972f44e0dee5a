import type { Codec } from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import { minutes } from '../../core/time.js';
import { BootCounter } from '../../flight/boot/boot-count.js';
import { startRecovery } from '../../flight/fdir/recovery.js';
import { type Critical, keepCritical } from '../../flight/storage/critical.js';
import { type Memory, partitions } from '../../hal/memory.js';
import type { Uart } from '../../hal/ports.js';
import type { RecoveryPolicy } from '../../protocol/recovery-policy.js';
import { APP, STATUS } from '../dialect/ids.js';
import { NORMAL_PACKET_BYTES } from '../dialect/packet.js';
import { testService } from '../dialect/test.js';
import type { Wiring } from './exchange.js';
import type { UpsatNode } from './upsat-node.js';
import { uartLink } from './uart-link.js';

export const HEARTBEAT_PERIOD = minutes(2);
const BLOCK_BYTES = 512;
/** Each node's own non-volatile memory. */
export const NODE_MEMORY = { sizeBytes: 8 * BLOCK_BYTES, blockBytes: BLOCK_BYTES };
/** State folders hold these, so an area may be added at the end, but none may move. */
const AREAS = { state: 3 * BLOCK_BYTES, boots: 2 * BLOCK_BYTES, spare: 3 * BLOCK_BYTES };

/** For a node whose only line leads to the OBC. */
export function wiredToObc(uart: Uart, pools: Wiring['pools']): Wiring {
  const link = uartLink(uart, NORMAL_PACKET_BYTES);
  return { pools, links: [link], wayTo: () => link };
}

/** `crc` for what was mended, and `disk` for what was lost. */
function reportDamage({ node }: UpsatNode, status: 'crc' | 'disk'): void {
  node.parameters.memoryErrors.increment();
  node.raise('storageError', { status: STATUS[status] });
}

/** Counts this boot in the node's memory, and then raises the boot event. */
export function announceBoot(subsystem: UpsatNode, memory: Memory): void {
  const { node } = subsystem;
  const { boots, resetSource } = node.parameters;
  function* count(): Sequence {
    const counter = new BootCounter(partitions(memory, AREAS).boots);
    const refusal = yield* counter.increment();
    boots.set(counter.count);
    node.raise('boot', { resetSource: resetSource.raw, boots: boots.raw });
    if (refusal) reportDamage(subsystem, 'disk');
  }
  node.spawn({ name: 'boot count' }, count());
}

/** A record of critical state, in three copies that lie in different blocks. */
export function keepState<Value extends object>(
  subsystem: UpsatNode,
  memory: Memory,
  layout: Codec<Value>,
  initial: Value,
  area: 'state' | 'spare' = 'state',
): Critical<Value> {
  return keepCritical(subsystem.node, partitions(memory, AREAS)[area], {
    layout,
    initial,
    onDamage: (damage) => reportDamage(subsystem, damage === 'mended' ? 'crc' : 'disk'),
  });
}

/** Its task is `heartbeat`. */
export function pingEps(subsystem: UpsatNode): void {
  subsystem.every(
    'heartbeat',
    HEARTBEAT_PERIOD,
    () => void subsystem.command(APP.eps, testService.ping, {}),
    HEARTBEAT_PERIOD,
  );
}

/** Runs the node's rows of a monitor sheet. Their actions travel as any other command does. */
export function startMonitors({ node, exchange }: UpsatNode, policy: RecoveryPolicy): void {
  startRecovery(node, policy).actions.released.subscribe((packet) => exchange.route(packet));
}
