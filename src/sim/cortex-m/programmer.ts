import { InputError } from '../../core/errors.js';
import type { Bus } from './bus.js';
import { hex, type ProgramImage } from './image.js';
import type { ChipSpec } from './peripheral.js';

/** The first two words of the flash that it boots from. */
function vectorsOf({ memories: [flash] }: ChipSpec, { segments }: ProgramImage): Uint32Array {
  const bytes = new Uint8Array(8).fill(0xff);
  for (const { address = 0, bytes: own } of segments) {
    const offset = Math.min(...(flash?.addresses ?? []).map((start) => (address - start) >>> 0));
    if (offset < bytes.length) bytes.set(own.subarray(0, bytes.length - offset), offset);
  }
  return new Uint32Array(bytes.buffer);
}

/** Refuses a program that could never start on this chip. */
export function checkFit(chip: ChipSpec, image: ProgramImage): void {
  const { name, memories } = chip;
  const roomAt = (address: number): number =>
    Math.max(
      0,
      ...memories.flatMap(({ addresses, sizeBytes }) =>
        addresses.map((start) => (address < start ? 0 : start + sizeBytes - address)),
      ),
    );
  const misfit = (what: string): InputError => {
    const map = memories.map(
      (each) =>
        `${each.sizeBytes / 1024} KiB of ${each.name} at ${hex(each.addresses.at(-1) ?? 0)}`,
    );
    return new InputError(`it does not fit ${name}: ${what}, and the chip has ${map.join(', ')}`);
  };
  const [stack = 0, entry = 0] = vectorsOf(chip, image);
  const outside = image.segments.find(({ address = 0, bytes }) => bytes.length > roomAt(address));
  if (outside)
    throw misfit(`it has data at ${hex((outside.address ?? 0) + roomAt(outside.address ?? 0))}`);
  if (entry % 2 === 0 || roomAt(entry) === 0)
    throw new InputError(
      `it does not begin with a Cortex-M’s vector table: it would start at ${hex(entry)}. A program that a boot loader starts must be in one file with that`,
    );
  if (roomAt(stack - 4) === 0) throw misfit(`its stack begins at ${hex(stack)}`);
}

/** Erases a chip's flash and writes a program into it. */
export function program(bus: Bus, chip: ChipSpec, image: ProgramImage): void {
  checkFit(chip, image);
  for (const {
    kind,
    addresses: [address = 0],
    sizeBytes,
  } of chip.memories)
    if (kind === 'flash')
      bus.u8.fill(0xff, bus.offsetOf(address), bus.offsetOf(address) + sizeBytes);
  for (const { address = 0, bytes } of image.segments) bus.u8.set(bytes, bus.offsetOf(address));
}
