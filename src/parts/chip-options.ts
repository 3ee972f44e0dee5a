import { InputError, lookUp, within } from '../core/errors.js';
import { CHIPS } from '../sim/cortex-m/chips.js';
import { readProgram } from '../sim/cortex-m/image.js';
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
  /** The contents of an ELF, Intel HEX or binary file. Without it, the node runs one only under `--firmware`. */
  readonly firmware?: Uint8Array;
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
  firmware: rule('the contents of a file, as readFileSync gives them', ArrayBuffer.isView),
};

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
  const image = firmware && within('firmware', () => readProgram(firmware));
  if (image) within('firmware', () => checkFit(chip, image));
  return { chip: { ...board, chip, pins: board.pins ?? {} }, image };
}
