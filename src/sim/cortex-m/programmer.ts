import { InputError } from '../../core/errors.js';
import type { Bus } from './bus.js';
import { hex, type ProgramImage } from './image.js';
import type { ChipSpec } from './peripheral.js';

/** Erases a chip's flash and writes a program into it. One that could never start there is refused. */
export function program(bus: Bus, { name, memories }: ChipSpec, image: ProgramImage): void {
  for (const { kind, addresses: [address = 0], sizeBytes } of memories)
    if (kind === 'flash') bus.u8.fill(0xff, bus.offsetOf(address), bus.offsetOf(address) + sizeBytes);
  const misfit = (what: string): InputError => {
    const map = memories.map(
      (each) => `${each.sizeBytes / 1024} KiB of ${each.name} at ${each.addresses.map(hex).join(' and ')}`,
    );
    return new InputError(`it does not fit ${name}: ${what}, and the chip has ${map.join(', ')}`);
  };
  for (const { address = 0, bytes } of image.segments) {
    const outside = bytes.findIndex((byte, at) => !bus.poke(address + at, byte));
    if (outside >= 0) throw misfit(`it has data at ${hex(address + outside)}`);
  }
  const [stack, entry] = [bus.read(0, 4), bus.read(4, 4)];
  if ((entry & 1) === 0 || bus.offsetOf(entry) < 0)
    throw new InputError(`it does not begin with a Cortex-M’s vector table: it would start at ${hex(entry)}`);
  if (bus.offsetOf(stack - 4) < 0) throw misfit(`its stack begins at ${hex(stack)}`);
}
