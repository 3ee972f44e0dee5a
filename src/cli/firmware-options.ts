import { InputError, quote, within } from '../core/errors.js';
import { readInput } from '../host/files.js';
import { type ProgramImage, readProgram } from '../sim/cortex-m/image.js';
import type { Mission } from '../spacecraft/mission.js';
import { withFirmware } from '../spacecraft/with-firmware.js';

/** With its debugging information. */
const LARGEST_FILE_BYTES = 128 * 2 ** 20;

export async function loadProgram(path: string): Promise<ProgramImage> {
  const file = await readInput(path, LARGEST_FILE_BYTES);
  return within(path, () => readProgram(file));
}

/** Each of `swaps` is `NODE=FILE`. */
export async function swapFirmware(mission: Mission, swaps: readonly string[]): Promise<Mission> {
  const images: Record<string, ProgramImage> = {};
  for (const swap of swaps) {
    const [, node, path] = /^([^=]+)=(.+)$/s.exec(swap) ?? [];
    if (node === undefined || path === undefined)
      throw new InputError(`--firmware: ${quote(swap)} is not NODE=FILE`);
    if (Object.hasOwn(images, node)) throw new InputError(`--firmware: ${node} is given twice`);
    images[node] = await loadProgram(path);
  }
  return within('--firmware', () => withFirmware(mission, images));
}
