import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

export const programPath = (file) => join(import.meta.dirname, 'programs', file);

const FLAGS =
  '-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -nostartfiles --specs=nosys.specs';

/** Links `source` with the start-up code and newlib, into `out`. */
export function build(source, out, ...flags) {
  const files = ['-T', programPath('link.ld'), programPath('start.c'), source, '-lm', '-o', out];
  execFileSync('arm-none-eabi-gcc', [...FLAGS.split(' '), ...flags, ...files], { stdio: 'pipe' });
  return out;
}

/** Deterministic, and as fast as it goes. Its Cortex-M4 has a clock of 25 MHz. */
export const qemuArguments = (file) => [
  ...'-M mps2-an386 -display none -monitor none -serial none -nic none -semihosting -icount shift=3,sleep=off'.split(
    ' ',
  ),
  ...['-kernel', file],
];

export const inQemu = (file) =>
  execFileSync('qemu-system-arm', qemuArguments(file), {
    maxBuffer: 2 ** 28,
    timeout: 60_000,
    stdio: 'pipe',
  });
