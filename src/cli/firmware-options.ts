import { createHash } from 'node:crypto';
import { InputError, quote, within } from '../core/errors.js';
import { readInput } from '../host/files.js';
import { LARGEST_FIRMWARE_BYTES } from '../host/firmware-file.js';
import { type ProgramImage, readProgram } from '../sim/cortex-m/image.js';
import type { Mission } from '../spacecraft/mission.js';
import { withFirmware } from '../spacecraft/with-firmware.js';
import type { FirmwareSwap } from '../verify/campaign/scenario.js';

export async function loadProgram(path: string): Promise<ProgramImage> {
  const file = await readInput(path, LARGEST_FIRMWARE_BYTES);
  return within(path, () => readProgram(file));
}

export async function sha256Of(path: string): Promise<string> {
  const file = await readInput(path, LARGEST_FIRMWARE_BYTES);
  return createHash('sha256').update(file).digest('hex');
}

/** Reads `NODE=FILE`. */
export function parseSwap(swap: string): FirmwareSwap {
  const [, node, file] = /^([^=]+)=(.+)$/s.exec(swap) ?? [];
  if (node !== undefined && file !== undefined) return { node, file };
  throw new InputError(`--firmware: ${quote(swap)} is not NODE=FILE`);
}

/** With the digests that the files have now, for a scenario. */
export const recordSwaps = (swaps: readonly string[]): Promise<FirmwareSwap[]> =>
  Promise.all(
    swaps.map(parseSwap).map(async (swap) => ({ ...swap, sha256: await sha256Of(swap.file) })),
  );

export async function swapFirmware(mission: Mission, swaps: readonly string[]): Promise<Mission> {
  const images: Record<string, ProgramImage> = {};
  for (const { node, file } of swaps.map(parseSwap)) {
    if (Object.hasOwn(images, node)) throw new InputError(`--firmware: ${node} is given twice`);
    images[node] = await loadProgram(file);
  }
  return within('--firmware', () => withFirmware(mission, images));
}
