// The entries of .debug_info, in DWARF 2 to 5.
import { Cursor } from './cursor.js';

/** A reference is an offset in the section. Text that lies in .debug_str is read only when asked for. */
export type Value = number | Uint8Array | (() => string) | undefined;

export interface DebugEntry {
  readonly offset: number;
  readonly tag: number;
  readonly attributes: ReadonlyMap<number, Value>;
}

interface Abbreviation {
  readonly tag: number;
  readonly attributes: readonly { name: number; form: number; constant: number | undefined }[];
}

const FORM = { string: 0x08, strp: 0x0e, refAddr: 0x10, indirect: 0x16, implicitConst: 0x21 };
/** By form: how many bytes a value has. 0 stands for LEB128. */
const CONSTANTS: Readonly<Record<number, number>> = {
  1: 4,
  5: 2,
  6: 4,
  11: 1,
  12: 1,
  13: 0,
  15: 0,
};
const REFERENCES: Readonly<Record<number, number>> = { 17: 1, 18: 2, 19: 4, 20: 8, 21: 0 };
const BLOCK_LENGTHS: Readonly<Record<number, number>> = { 3: 2, 4: 4, 9: 0, 10: 1, 24: 0 };
const UNUSED: Readonly<Record<number, number>> = {
  ...{ 7: 8, 23: 4, 26: 0, 27: 0, 28: 4, 29: 4, 30: 16, 31: 4, 32: 8, 34: 0, 35: 0, 36: 8 },
  ...{ 37: 1, 38: 2, 39: 3, 40: 4, 41: 1, 42: 2, 43: 3, 44: 4 },
};
const FLAG_PRESENT = 0x19;
const [COMPILE_UNIT, PARTIAL_UNIT] = [1, 3];

function readAbbreviations(cursor: Cursor): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  for (let code = cursor.unsigned(); code !== 0; code = cursor.unsigned()) {
    const tag = cursor.unsigned();
    // Whether it has children, which come next in any case.
    cursor.byte();
    const attributes = [];
    for (;;) {
      const [name, form] = [cursor.unsigned(), cursor.unsigned()];
      if (form === 0) break;
      const constant = form === FORM.implicitConst ? cursor.signed() : undefined;
      attributes.push({ name, form, constant });
    }
    table.set(code, { tag, attributes });
  }
  return table;
}

function readValue(cursor: Cursor, given: number, unit: number, texts: Uint8Array): Value {
  const form = given === FORM.indirect ? cursor.unsigned() : given;
  if (form === FLAG_PRESENT) return 1;
  if (form === FORM.refAddr) return cursor.fixed(4);
  if (form === FORM.string) {
    const text = cursor.text();
    return () => text;
  }
  if (form === FORM.strp) {
    const at = cursor.fixed(4);
    return () => new Cursor(texts, at).text();
  }
  const size = CONSTANTS[form] ?? REFERENCES[form] ?? BLOCK_LENGTHS[form] ?? UNUSED[form];
  if (size === undefined) throw new RangeError(`the form ${form} is unknown`);
  const number = size === 0 ? cursor.unsigned() : cursor.fixed(size);
  if (form in REFERENCES) return unit + number;
  if (form in BLOCK_LENGTHS) return cursor.take(number);
  return form in CONSTANTS ? number : undefined;
}

/** Throws a RangeError where it can read no further. */
export function* debugEntries(sections: ReadonlyMap<string, Uint8Array>): Generator<DebugEntry> {
  const section = (name: string): Uint8Array => sections.get(name) ?? new Uint8Array();
  const cursor = new Cursor(section('.debug_info'));
  const texts = section('.debug_str');
  while (!cursor.isAtEnd) {
    const unit = cursor.at;
    const end = unit + 4 + cursor.fixed(4);
    const isVersion5 = cursor.fixed(2) >= 5;
    const kind = isVersion5 ? cursor.fixed(2) & 0xff : COMPILE_UNIT;
    const table = readAbbreviations(new Cursor(section('.debug_abbrev'), cursor.fixed(4)));
    if (!isVersion5) cursor.byte();
    while (cursor.at < end && (kind === COMPILE_UNIT || kind === PARTIAL_UNIT)) {
      const offset = cursor.at;
      const code = cursor.unsigned();
      if (code === 0) continue;
      const abbreviation = table.get(code);
      if (!abbreviation) throw new RangeError(`the abbreviation ${code} is unknown`);
      const attributes = new Map<number, Value>();
      for (const { name, form, constant } of abbreviation.attributes)
        attributes.set(name, constant ?? readValue(cursor, form, unit, texts));
      yield { offset, tag: abbreviation.tag, attributes };
    }
    cursor.at = end;
  }
}
