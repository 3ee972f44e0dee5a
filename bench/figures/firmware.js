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
const SIMULATED_SECONDS = { flatsat: 3000, qemu: 10, upsat: 1200 };

/** Of the whole process, with its start, its translating and all its threads. */
function cpuSecondsOf(command, statuses = [0]) {
  const once = () => {
    const script = 'TIMEFORMAT="%U %S"; time "$@" >/dev/null 2>&1';
    const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], {
      encoding: 'utf8',
    });
    if (!statuses.includes(status))
      throw new Error(`${command.join(' ')} ends with status ${status}`);
    return stderr.split(' ').reduce((sum, each) => sum + Number(each), 0);
  };
  return median([once(), once(), once()]);
}

const inFlatsat = (file) =>
  cpuSecondsOf([...FLATSAT, 'boot', file, '--chip', 'cortex-m4f', '--for', '2h']);
const inQemu = (file) => cpuSecondsOf(['qemu-system-arm', ...qemuArguments(file)]);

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
  const swap = ['--firmware', `obc=${process.env.UPSAT_OBC}`, '--start', '2017-05-18T00:00:00Z'];
  // Status 1 is a broken invariant, which docs/missions/upsat.md tells of.
  const flown = cpuSecondsOf(
    [...FLATSAT, 'sim', 'upsat', '--commissioned', ...swap, '--for', `${upsat}s`],
    [0, 1],
  );
  show('Simulated seconds per CPU second, of upsat with its real OBC', [
    ['flatsat sim', upsat / flown],
    ['real time', 1],
  ]);
}
