import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../core/errors.js';
import { explaining } from './system-errors.js';

/** With its debugging information. */
export const LARGEST_FIRMWARE_BYTES: number = 128 * 2 ** 20;

/**
 * A node's `firmware`, from a file beside the mission's source. It is read only for a flight, so
 * that `export c` works before the file is built. `builtBy` is the command that makes it.
 *
 * @example
 * firmware: firmwareFile(import.meta.url, 'build/obc.elf', { builtBy: 'make' })
 */
export function firmwareFile(
  moduleUrl: string,
  name: string,
  { builtBy }: { readonly builtBy?: string } = {},
): () => Uint8Array {
  const folder = dirname(fileURLToPath(moduleUrl));
  return () => {
    const path = relative('', resolve(folder, name));
    if (builtBy !== undefined && !existsSync(path)) {
      const place = relative('', folder);
      throw new InputError(`${path} is not built yet; run "${builtBy}"${place && ` in ${place}`}`);
    }
    return explaining(path, () => {
      if (statSync(path).size <= LARGEST_FIRMWARE_BYTES) return readFileSync(path);
      throw new InputError(`${path}: it is over ${LARGEST_FIRMWARE_BYTES / 2 ** 20} MiB`);
    });
  };
}
