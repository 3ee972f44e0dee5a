import type { Command } from 'commander';
import { InputError, lookUp, quote, within } from '../../core/errors.js';
import {
  days,
  durationWithin,
  formatDuration,
  type Microseconds,
  seconds,
} from '../../core/time.js';
import { checkOutputs } from '../../host/files.js';
import type { Chip } from '../../sim/cortex-m/chip.js';
import { CHIPS } from '../../sim/cortex-m/chips.js';
import { describeLacks, describeUsage, firmwareUsage } from '../../sim/cortex-m/inside/usage.js';
import { Microcontroller } from '../../sim/cortex-m/microcontroller.js';
import { World } from '../../sim/world.js';
import { DEFAULT_START } from '../../spacecraft/simulation.js';
import { loadProgram } from '../firmware-options.js';
import { lcovOption, type LcovOptions, prepareLcov, withSourceLines } from '../firmware-report.js';
import { gdbOption, type GdbOptions, serveGdb } from '../gdb-option.js';
import { examples, jsonOption, parsedOption, seedOption } from '../options.js';
import { EXIT, note, printJson } from '../output.js';

/** A loop of resets would fill the screen. */
const MOST_NOTES = 100;
const MOST_JSON_BYTES = 2 ** 20;
const LSE_HZ = 32_768;
/** Between two looks at whether the program has ended. */
const SLICE = seconds(1);

interface Options extends GdbOptions, LcovOptions {
  readonly chip: string;
  readonly for: Microseconds;
  readonly uart?: string;
  readonly crystal: number;
  readonly seed: number;
  readonly json?: boolean;
}

function parseMegahertz(text: string): number {
  const megahertz = Number(text.replace(/\s*MHz$/i, ''));
  if (megahertz >= 1 && megahertz <= 50) return megahertz * 1e6;
  throw new InputError(`${quote(text)} is no frequency from 1 to 50 MHz`);
}

function followUart(chip: Chip, given: string, print: (bytes: Uint8Array) => void): void {
  const uarts = Object.keys(chip.spec.peripherals).filter((name) => /^US?ART/.test(name));
  const name = within('--uart', () =>
    lookUp('UART', given, new Map(uarts.map((each) => [each, each]))),
  );
  chip.starting.subscribe(() =>
    chip.net(`${name}_SENT`).changed.subscribe((sent) => sent > 0 && print(Uint8Array.of(sent))),
  );
}

/** Nothing if it ended well, or is still at work. */
function findFailure({ exitStatus, hasCrashed, whereabouts, backtrace }: Chip): string | undefined {
  if (exitStatus !== undefined)
    return exitStatus === 0 ? undefined : `it exits with status ${exitStatus}`;
  return hasCrashed ? `it has crashed, and is at ${whereabouts}${backtrace}` : undefined;
}

async function boot(path: string, options: Options): Promise<void> {
  const spec = lookUp('chip', options.chip, CHIPS);
  checkOutputs({ '--lcov': options.lcov }, [path]);
  const image = await loadProgram(path);
  const world = new World(options.seed, DEFAULT_START);
  const crystals = spec.crystals && { HSE: options.crystal, LSE: LSE_HZ };
  const { chip } = within(
    path,
    () => new Microcontroller(world, { name: 'it', about: path, chip: spec, image, crystals }),
  );
  const printed: Uint8Array[] = [];
  let printedBytes = 0;
  const print = (bytes: Uint8Array): void => {
    if (options.json !== true) process.stdout.write(bytes);
    else if ((printedBytes += bytes.length) <= MOST_JSON_BYTES) printed.push(bytes);
    else throw new InputError('it prints over 1 MiB, which --json does not hold');
  };
  if (options.uart !== undefined) followUart(chip, options.uart, print);
  const tell = (text: string): void =>
    note(
      `${formatDuration(Math.floor(chip.clock.now))}: ${withSourceLines(image, [text]).join('')}`,
    );
  let notes = 0;
  const tellSome = (text: string): void => {
    if (++notes <= MOST_NOTES) tell(text);
  };
  chip.output.subscribe(print);
  chip.notes.subscribe(tellSome);
  world.resets.subscribe(({ detail = '' }) => tellSome(`reset: ${detail}`));
  const writeLcov = prepareLcov(options, () => world);
  const endGdb = await serveGdb(world, options);
  while (world.now < options.for && chip.exitStatus === undefined)
    world.timeline.runUntil(Math.min(options.for, world.now + SLICE));
  if (notes > MOST_NOTES) note(`and ${notes - MOST_NOTES} more`);
  await endGdb?.();
  const usages = firmwareUsage(world) ?? [];
  // Its note may have been among those that were left out.
  if (notes > MOST_NOTES) for (const lack of describeLacks(usages)) note(`not modelled: ${lack}`);
  for (const usage of usages) note(describeUsage(usage));
  writeLcov?.(usages);
  const failure = findFailure(chip);
  if (options.json === true) {
    printJson({
      output: Buffer.concat(printed).toString(),
      exitStatus: chip.exitStatus ?? null,
      failure: failure ?? null,
      firmware: usages,
    });
  }
  if (failure === undefined) return;
  tell(failure);
  process.exitCode = EXIT.finding;
}

export function addBoot(program: Command): void {
  program
    .command('boot')
    .argument('<file>', 'ELF, Intel HEX or a bare binary')
    .requiredOption('--chip <name>', [...CHIPS.keys()].join(', '))
    .addOption(
      parsedOption('--for <duration>', 'of the chip’s time', durationWithin(0, days(365))).default(
        seconds(10),
        '10s',
      ),
    )
    .option('--uart <name>', 'print what this UART sends, such as USART2')
    .addOption(
      parsedOption('--crystal <MHz>', 'the board’s fast crystal', parseMegahertz).default(8e6, '8'),
    )
    .addOption(seedOption())
    .addOption(lcovOption())
    .addOption(gdbOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('boot obc.elf --chip stm32f405 --uart USART2 --for 1min'))
    .action(boot);
}
