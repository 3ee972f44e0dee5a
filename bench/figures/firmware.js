// Needs gcc-arm-none-eabi and qemu-system-arm. UPSAT_OBC may name a build of UPSat's own firmware.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, programPath, qemuArguments } from '../../test/outside/cortex-m/tools.js';
import { median, show } from '../measure.js';

const FLATSAT = [
  process.execPath,
  fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url)),
];
const ROUNDS = 3000;
/** Each runs for about as long. */
const SIMULATED_SECONDS = { flatsat: 3000, qemu: 10, upsat: 1800 };

/** Of the whole process, with its start, its translating and all its threads. */
function cpuSecondsOf(...command) {
  const once = () => {
    const script = 'TIMEFORMAT="%U %S"; time "$@" >/dev/null 2>&1';
    const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], {
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`${command.join(' ')} ends with status ${status}`);
    return stderr.split(' ').reduce((sum, each) => sum + Number(each), 0);
  };
  return median([once(), once(), once()]);
}

const inFlatsat = (file) =>
  cpuSecondsOf(...FLATSAT, 'boot', file, '--chip', 'cortex-m4f', '--for', '2h');
const inQemu = (file) => cpuSecondsOf('qemu-system-arm', ...qemuArguments(file));

export default function () {
  const folder = mkdtempSync(join(tmpdir(), 'flatsat-bench-'));
  const built = (name, ...flags) =>
    build(programPath(name), join(folder, 'program.elf'), '-O2', ...flags);
  const library = built('library.c', `-DROUNDS=${ROUNDS}`);
  show('Rounds of sorting, floats and printf per CPU second', [
    ['flatsat boot', ROUNDS / inFlatsat(library)],
    ['QEMU', ROUNDS / inQemu(library)],
  ]);
  const { flatsat, qemu, upsat } = SIMULATED_SECONDS;
  const scheduler = (seconds, hz) =>
    built('scheduler.c', `-DTICKS=${1000 * seconds}`, `-DCLOCK_HZ=${hz}`);
  show('Simulated seconds per CPU second, of a 1 kHz scheduler whose idle task spins', [
    ['flatsat boot', flatsat / inFlatsat(scheduler(flatsat, 100e6))],
    ['QEMU', qemu / inQemu(scheduler(qemu, 25e6))],
  ]);
  rmSync(folder, { recursive: true });
  if (process.env.UPSAT_OBC === undefined) return;
  // Its OBC has no power in the first half hour.
  const fly = (seconds) =>
    cpuSecondsOf(
      ...FLATSAT,
      'sim',
      'upsat',
      '--firmware',
      `obc=${process.env.UPSAT_OBC}`,
      '--for',
      `${seconds}s`,
    );
  show('Simulated seconds per CPU second, of upsat with its real OBC', [
    ['flatsat sim', upsat / (fly(2000 + upsat) - fly(2000))],
    ['real time', 1],
  ]);
}
