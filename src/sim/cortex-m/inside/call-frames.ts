// .debug_frame: for each instruction, where its function keeps what leads back to the caller.
import { asFarAsReadable, Cursor } from './cursor.js';

const CIE_ID = 0xffff_ffff;
/** The operations that have an operand in their low six bits. */
const [ADVANCE, OFFSET, RESTORE] = [1, 2, 3];
const OP = {
  ...{ nop: 0, advance1: 2, advance2: 3, advance4: 4, offset: 5, restore: 6, undefined: 7 },
  ...{ remember: 0x0a, recall: 0x0b, cfa: 0x0c, cfaRegister: 0x0d, cfaOffset: 0x0e },
};

export interface FrameRule {
  /** The caller's stack pointer is this register plus `offset`. */
  register: number;
  offset: number;
  /** By register: where it lies, from the caller's stack pointer. Nothing for one that is lost. */
  readonly saved: Map<number, number | undefined>;
}

function operationsOf(section: Uint8Array, at: number): Cursor {
  const cursor = new Cursor(section, at);
  return new Cursor(cursor.take(cursor.fixed(4)), 4);
}

/** The rule that holds so many bytes into a function. */
function ruleAt(common: Cursor, own: Cursor, distance: number): FrameRule | undefined {
  const version = common.byte();
  if (common.text() !== '') return undefined;
  if (version >= 4) common.take(2);
  const [codeUnit, dataUnit] = [common.unsigned(), common.signed()];
  // The register of the return address, which is always LR.
  common.unsigned();
  let rule: FrameRule = { register: 0, offset: 0, saved: new Map() };
  const remembered: FrameRule[] = [];
  let reached = 0;
  for (const cursor of [common, own]) {
    while (!cursor.isAtEnd && reached <= distance) {
      const op = cursor.byte();
      if (op >> 6 === ADVANCE) reached += codeUnit * (op & 63);
      else if (op >> 6 === OFFSET) rule.saved.set(op & 63, dataUnit * cursor.unsigned());
      else if (op >> 6 === RESTORE) rule.saved.delete(op & 63);
      else if (op >= OP.advance1 && op <= OP.advance4)
        reached += codeUnit * cursor.fixed(1 << (op - OP.advance1));
      else if (op === OP.offset) rule.saved.set(cursor.unsigned(), dataUnit * cursor.unsigned());
      else if (op === OP.restore) rule.saved.delete(cursor.unsigned());
      else if (op === OP.undefined) rule.saved.set(cursor.unsigned(), undefined);
      else if (op === OP.remember) remembered.push({ ...rule, saved: new Map(rule.saved) });
      else if (op === OP.recall) rule = remembered.pop() ?? rule;
      else if (op === OP.cfa) [rule.register, rule.offset] = [cursor.unsigned(), cursor.unsigned()];
      else if (op === OP.cfaRegister) rule.register = cursor.unsigned();
      else if (op === OP.cfaOffset) rule.offset = cursor.unsigned();
      else if (op !== OP.nop) return undefined;
    }
  }
  return rule;
}

/** Nothing if the section does not tell, or tells it in a way that compilers of C do not use. */
export function findFrameRule(section: Uint8Array, address: number): FrameRule | undefined {
  return asFarAsReadable(() => {
    for (const cursor = new Cursor(section); !cursor.isAtEnd;) {
      const entry = new Cursor(cursor.take(cursor.fixed(4)));
      const common = entry.isAtEnd ? CIE_ID : entry.fixed(4);
      if (common === CIE_ID) continue;
      const [start, length] = [entry.fixed(4), entry.fixed(4)];
      // The linker leaves the entries of functions that it drops, at address 0.
      if (start !== 0 && address >= start && address < start + length)
        return ruleAt(operationsOf(section, common), entry, address - start);
    }
    return undefined;
  });
}
