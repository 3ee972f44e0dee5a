import { InputError, quote, unknownName } from '../../../core/errors.js';
import { ms } from '../../../core/time.js';
import type { World } from '../../world.js';
import type { Chip } from '../chip.js';
import type { ProgramSymbol } from '../image.js';
import { debugInfoOf } from './debug-info.js';

/** A function that is reached again within this time is not told of again. */
const QUIET = ms(100);
/** What GCC adds to the name of a whole copy of a function. */
const CLONE = /(\.(constprop|isra|lto_priv)\.\d+)+$/;
const KEEP_IT = 'mark it __attribute__((noinline))';

/** Tells the world when a chip reaches one of the functions that count as detections. */
export class Detections {
  readonly watched = new Set<string>();

  constructor(
    private readonly world: World,
    private readonly computer: string,
    private readonly chip: Chip,
  ) {}

  /** Whether the program's source has that function. */
  knows(name: string): boolean {
    return this.copiesOf(name).length > 0 || debugInfoOf(this.chip.image).inlined.has(name);
  }

  watch(name: string): void {
    const { world, computer, chip } = this;
    if (this.watched.has(name)) return;
    this.check(name);
    this.watched.add(name);
    let toldAt = -Infinity;
    // At once, and with its own time, since a timer would be one more thing in the world.
    const tell = (): void => {
      const at = Math.floor(chip.clock.now);
      if (at - toldAt < QUIET) return;
      toldAt = at;
      world.onBoard.news.publish({ kind: 'function', node: computer, computer, name, at });
    };
    for (const { address } of this.copiesOf(name)) chip.core.hooks.add(address, tell);
  }

  private get functions(): ProgramSymbol[] {
    return this.chip.image.symbols.filter(({ isFunction }) => isFunction);
  }

  private copiesOf(name: string): ProgramSymbol[] {
    return this.functions.filter((each) => each.name.replace(CLONE, '') === name);
  }

  private check(name: string): void {
    const { computer, chip } = this;
    if (debugInfoOf(chip.image).inlined.has(name))
      throw new InputError(`${quote(name)} is inlined, so a call of it can go unseen; ${KEEP_IT}`);
    if (this.knows(name)) return;
    const names = this.functions.map((each) => each.name);
    if (names.length === 0)
      throw new InputError(
        `the firmware of ${computer} has no symbols, so ${quote(name)} cannot be found; give its ELF file`,
      );
    const { message } = unknownName(`function of ${computer}`, name, names);
    throw new InputError(`${message} (if it was inlined away, ${KEEP_IT})`);
  }
}
