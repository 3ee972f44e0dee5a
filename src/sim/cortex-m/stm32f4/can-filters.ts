import { defineWord, Word } from '../fields.js';
import type { Register } from '../register-block.js';
import { IDE, RTR } from './can-mailbox.js';

const BANKS = 28;
const EACH_BANK = 2 ** BANKS - 1;

const Fmr = defineWord({ FINIT: 0, CAN2SB: [8, 6] }, { reset: 0x2a1c_0e01 });

export interface FilterMatch {
  readonly fifo: number;
  /** As FMI counts. */
  readonly index: number;
}

/** An identifier as a filter of 16 bits sees it. */
const shortOf = (identifier: number): number =>
  ((identifier >>> 21) << 5) |
  (identifier & RTR ? 0x10 : 0) |
  (identifier & IDE ? 8 : 0) |
  ((identifier >>> 18) & 7);

/** The banks that are among CAN1's registers, and of which CAN2 has those from CAN2SB on. */
export class CanFilters {
  readonly registers: Record<number, Register>;
  private readonly fmr = new Fmr();
  private readonly lists = new Word(undefined, 0, EACH_BANK);
  private readonly wide = new Word(undefined, 0, EACH_BANK);
  private readonly fifos = new Word(undefined, 0, EACH_BANK);
  private readonly active = new Word(undefined, 0, EACH_BANK);
  private readonly banks = Array.from({ length: BANKS }, () => [new Word(), new Word()] as const);

  constructor() {
    const guarded = (word: Word, isFree = (): boolean => false): Register => ({
      read: () => word.value,
      write: (value, mask) => (this.fmr.FINIT === 1 || isFree()) && word.write(value, mask),
    });
    this.registers = {
      0x200: this.fmr,
      0x204: guarded(this.lists),
      0x20c: guarded(this.wide),
      0x214: guarded(this.fifos),
      0x21c: this.active,
    };
    this.banks.flat().forEach((word, at) => {
      this.registers[0x240 + 4 * at] = guarded(word, () => !((this.active.value >> (at >> 1)) & 1));
    });
  }

  /** A wide filter wins over a narrow one, then a list over a mask, and then the lowest number. */
  match(identifier: number, isCan2: boolean): FilterMatch | undefined {
    const { FINIT, CAN2SB } = this.fmr;
    if (FINIT) return undefined;
    const counts = [0, 0];
    let best: (FilterMatch & { readonly weight: number }) | undefined;
    for (const [bank, [first, second]] of this.banks.entries()) {
      const has = ({ value }: Word): boolean => ((value >> bank) & 1) === 1;
      const [isList, isWide, fifo] = [has(this.lists), has(this.wide), Number(has(this.fifos))];
      const hits = hitsOf(identifier, [first.value, second.value], { isList, isWide });
      const [count, hit] = [counts[fifo] ?? 0, hits.indexOf(true)];
      if (bank >= CAN2SB !== isCan2) continue;
      counts[fifo] = count + hits.length;
      const weight = 2 * Number(isWide) + Number(isList);
      if (has(this.active) && hit >= 0 && weight > (best?.weight ?? -1))
        best = { fifo, index: count + hit, weight };
    }
    return best;
  }
}

/** For each filter of a bank, whether it lets the identifier pass. */
function hitsOf(
  identifier: number,
  words: readonly [number, number],
  { isList, isWide }: { isList: boolean; isWide: boolean },
): boolean[] {
  if (isWide && isList) return words.map((word) => ((word ^ identifier) & ~1) === 0);
  if (isWide) return [((words[0] ^ identifier) & words[1] & ~1) === 0];
  const short = shortOf(identifier);
  if (isList) return words.flatMap((word) => [(word & 0xffff) === short, word >>> 16 === short]);
  return words.map((word) => ((word ^ short) & (word >>> 16)) === 0);
}
