import type { Command } from 'commander';
import { lookUp, within } from '../../core/errors.js';
import { days, durationWithin, formatDuration, type Microseconds, seconds } from '../../core/time.js';
import { readInput } from '../../host/files.js';
import { Chip, CHIPS } from '../../sim/cortex-m/chip.js';
import { readProgram } from '../../sim/cortex-m/image.js';
import { EXCEPTION } from '../../sim/cortex-m/trap.js';
import { examples, parsedOption } from '../options.js';
import { EXIT, note } from '../output.js';

/** With its debugging information. */
const LARGEST_FILE_BYTES = 128 * 2 ** 20;
/** A loop of resets would fill the screen. */
const MOST_NOTES = 100;

interface Options {
  readonly chip: string;
  readonly for: Microseconds;
}

/** Nothing if it ended well, or is still at work. */
function findFailure(chip: Chip): string | undefined {
  const { core, exitStatus = 0, place, faultCauses } = chip;
  const causes = faultCauses.length > 0 ? `, after ${faultCauses.join(', ')}` : '';
  if (exitStatus !== 0) return `it exits with status ${exitStatus}`;
  if (core.halt === 'locked-up') return `the core locks up at ${place}${causes}`;
  const isInFault = core.exception >= EXCEPTION.hardFault && core.exception <= EXCEPTION.usageFault;
  return isInFault && core.halt !== 'stopped' ? `it is in a fault’s handler, at ${place}${causes}` : undefined;
}

async function boot(path: string, options: Options): Promise<void> {
  const spec = lookUp('chip', options.chip, CHIPS);
  const file = await readInput(path, LARGEST_FILE_BYTES);
  const chip = within(path, () => new Chip(spec, readProgram(file)));
  const tell = (text: string): void => note(`${formatDuration(chip.now)}: ${text}`);
  let notes = 0;
  chip.output.subscribe((bytes) => process.stdout.write(bytes));
  chip.notes.subscribe((text) => {
    if (++notes <= MOST_NOTES) tell(text);
  });
  chip.runUntil(options.for);
  if (notes > MOST_NOTES) note(`and ${notes - MOST_NOTES} more`);
  const failure = findFailure(chip);
  if (failure === undefined) return;
  tell(failure);
  process.exitCode = EXIT.finding;
}

export function addBoot(program: Command): void {
  program
    .command('boot')
    .argument('<file>', 'ELF, Intel HEX or a bare binary')
    .requiredOption('--chip <name>', [...CHIPS.keys()].join(', '))
    .addOption(parsedOption('--for <duration>', 'of the chip’s time', durationWithin(0, days(365))).default(seconds(10), '10s'))
    .addHelpText('after', examples('boot tests.elf --chip cortex-m4f --for 1min'))
    .action(boot);
}
