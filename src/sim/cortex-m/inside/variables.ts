import type { Scalar } from '../../../core/layout/index.js';
import type { World } from '../../world.js';
import type { Chip } from '../chip.js';
import { hex } from '../image.js';
import { debugInfoOf, type NumberKind } from './debug-info.js';

const SIZES = [1, 2, 4, 8];

function valueOf(view: DataView, kind: NumberKind | undefined): Scalar {
  const size = view.byteLength;
  if (kind === 'float') return size === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true);
  let bits = 0n;
  for (let at = size - 1; at >= 0; at--) bits = (bits << 8n) | BigInt(view.getUint8(at));
  if (kind === 'boolean') return bits !== 0n;
  // A number would lose the lowest of 64 bits.
  if (kind === undefined && size === 8) return `0x${bits.toString(16).padStart(16, '0')}`;
  return Number(kind === 'signed' ? BigInt.asIntN(8 * size, bits) : bits);
}

/** Makes truths of a program's variables: `obc.count`, or `obc.count.bits` if its type is unknown. */
export function addVariables(world: World, computer: string, { image, core: { bus } }: Chip): void {
  const { types } = debugInfoOf(image);
  const variables = image.symbols.filter(({ isFunction }) => !isFunction);
  const counts = new Map<string, number>();
  for (const { name } of variables) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const { name, address, sizeBytes } of variables) {
    const offset = bus.offsetOf(address);
    const isInMemory = offset >= 0 && bus.offsetOf(address + sizeBytes - 1) >= offset;
    // Two files may each have a static of one name, and neither is the one.
    if (!SIZES.includes(sizeBytes) || !isInMemory || counts.get(name) !== 1) continue;
    const type = types.get(address);
    const isKnown = type?.sizeBytes === sizeBytes && (type.kind !== 'float' || sizeBytes >= 4);
    const kind = isKnown ? type.kind : undefined;
    const key = `${computer}.${name}${kind ? '' : '.bits'}`;
    if (world.truth.has(key)) continue;
    world.truth.set(key, {
      about: `The variable ${name}, at ${hex(address)}`,
      variableOf: computer,
      read: () => valueOf(new DataView(bus.u8.buffer, offset, sizeBytes), kind),
    });
  }
}
