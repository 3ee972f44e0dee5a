import { InputError, lookUp, within } from '../core/errors.js';
import { CHIPS } from '../sim/cortex-m/chips.js';
import { type ProgramImage, readProgram } from '../sim/cortex-m/image.js';
import type { ChipSpec } from '../sim/cortex-m/peripheral.js';
import { checkFit } from '../sim/cortex-m/programmer.js';
import type { NodeDeclaration } from '../spacecraft/declaration/declaration.js';
import type { NodeChip } from '../spacecraft/declaration/pin-map.js';
import {
  between,
  FLAG,
  listOf,
  rule,
  type Rules,
  tableOf,
  TEXT,
} from '../spacecraft/declaration/rules.js';

/** What lets a node run a firmware file. */
export interface ChipOptions extends Partial<Omit<NodeChip, 'chip'>> {
  /** Such as `stm32f405`, or a table of your own. */
  readonly chip?: string | ChipSpec;
  /**
   * The contents of an ELF, Intel HEX or binary file, or what reads them at the first flight, as
   * `firmwareFile` does. Without it, the node runs one only under `--firmware`.
   */
  readonly firmware?: Uint8Array | (() => Uint8Array);
}

export const CHIP_OPTIONS: Rules<ChipOptions> = {
  chip: rule(
    'the name of a chip, or its table',
    (value) => typeof value === 'string' || 'peripherals' in Object(value),
  ),
  pins: tableOf(TEXT),
  crystals: tableOf(between(1000, 100e6, 'a frequency in Hz')),
  hasCoinCell: FLAG,
  detections: listOf(TEXT),
  firmware: rule(
    'firmwareFile(…), or the contents of a file',
    (value) => typeof value === 'function' || ArrayBuffer.isView(value),
  ),
};

/** Reads it once, so that all flights share its translations. */
function imageOf(
  chip: ChipSpec,
  firmware: NonNullable<ChipOptions['firmware']>,
): () => ProgramImage {
  const read = (): ProgramImage =>
    within('firmware', () => {
      const program = readProgram(typeof firmware === 'function' ? firmware() : firmware);
      checkFit(chip, program);
      return program;
    });
  let image = typeof firmware === 'function' ? undefined : read();
  return () => (image ??= read());
}

export function chipOf({
  chip: given,
  firmware,
  ...board
}: ChipOptions): Pick<NodeDeclaration, 'chip' | 'image'> {
  if (given === undefined) {
    const [stray] =
      Object.entries({ firmware, ...board }).find(([, value]) => value !== undefined) ?? [];
    if (stray !== undefined) throw new InputError(`"${stray}" needs a "chip"`);
    return {};
  }
  const chip = typeof given === 'string' ? lookUp('chip', given, CHIPS) : given;
  const image = firmware && imageOf(chip, firmware);
  return { chip: { ...board, chip, pins: board.pins ?? {} }, image };
}
