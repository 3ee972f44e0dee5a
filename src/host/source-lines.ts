import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hex, type ProgramImage } from '../sim/cortex-m/image.js';
import { explaining } from './system-errors.js';

export const ADDR2LINE = 'arm-none-eabi-addr2line';
const LIMITS = { timeout: 30_000, maxBuffer: 2 ** 26 };

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** By address, for those that the toolchain can place. None without the toolchain, or without `-g`. */
export function sourceLines(
  { elf, debugSections }: ProgramImage,
  addresses: readonly number[],
): Map<number, SourceLine> {
  const lines = new Map<number, SourceLine>();
  if (!elf || debugSections?.has('.debug_line') !== true || addresses.length === 0) return lines;
  // A declaration holds the contents of its firmware, and no path.
  const folder = explaining(tmpdir(), () => mkdtempSync(join(tmpdir(), 'flatsat-')));
  try {
    const path = join(folder, 'firmware.elf');
    explaining(path, () => writeFileSync(path, elf));
    const input = addresses.map((address) => `${hex(address)}\n`).join('');
    // With -i the last place is that in the function itself, and not in what was inlined there.
    const flags = ['-a', '-i', '-e', path];
    const { status, stdout } = spawnSync(ADDR2LINE, flags, { input, encoding: 'utf8', ...LIMITS });
    let address = 0;
    for (const text of status === 0 ? stdout.split(/\r?\n/) : []) {
      const [, file, line] = /^([^?].*):([1-9]\d*)/.exec(text) ?? [];
      if (/^0x[\da-f]+$/.test(text)) address = Number(text);
      else if (file !== undefined) lines.set(address, { file, line: Number(line) });
    }
    return lines;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
