import type { ProgramImage } from '../image.js';
import { asFarAsReadable, Cursor } from './cursor.js';
import { debugEntries, type DebugEntry, type Value } from './debug-entries.js';

const TAG = { enumeration: 0x04, pointer: 0x0f, inlined: 0x1d, base: 0x24, variable: 0x34 };
const SUBPROGRAM = 0x2e;
/** typedef, const, volatile, restrict and _Atomic. */
const WRAPPERS = [0x16, 0x26, 0x35, 0x37, 0x47];
const KEPT = new Set([...Object.values(TAG), SUBPROGRAM, ...WRAPPERS]);
const AT = { location: 2, name: 3, byteSize: 0x0b, origin: 0x31, encoding: 0x3e, type: 0x49 };
const AT_SPECIFICATION = 0x47;
const OP_ADDR = 3;
/** A damaged file could lead round in a circle. */
const MOST_LINKS = 32;

export type NumberKind = 'signed' | 'unsigned' | 'float' | 'boolean';

/** By DW_ATE. */
const KINDS: Readonly<Record<number, NumberKind>> = {
  2: 'boolean',
  4: 'float',
  5: 'signed',
  6: 'signed',
  7: 'unsigned',
  8: 'unsigned',
};

export interface NumberType {
  readonly kind: NumberKind;
  readonly sizeBytes: number;
}

/** What the compiler tells beyond the symbol table. Empty for a file built without `-g`. */
export interface DebugInfo {
  /** Of the variables that are plain numbers, by address. */
  readonly types: ReadonlyMap<number, NumberType>;
  /** The functions that have a copy within another. */
  readonly inlined: ReadonlySet<string>;
}

type Entries = ReadonlyMap<Value, DebugEntry>;

/** Its own, or that of the declaration which it completes. */
function attributeOf(entries: Entries, start: DebugEntry, name: number): Value {
  let entry: DebugEntry | undefined = start;
  for (let links = 0; entry && links < MOST_LINKS; links++) {
    const attributes: DebugEntry['attributes'] = entry.attributes;
    if (attributes.has(name)) return attributes.get(name);
    entry = entries.get(attributes.get(AT.origin) ?? attributes.get(AT_SPECIFICATION));
  }
  return undefined;
}

function typeOf(entries: Entries, variable: DebugEntry): NumberType | undefined {
  let type = entries.get(attributeOf(entries, variable, AT.type));
  for (let links = 0; type && links < MOST_LINKS; links++) {
    if (type.tag === TAG.pointer) return { kind: 'unsigned', sizeBytes: 4 };
    const kind = KINDS[Number(type.attributes.get(AT.encoding))];
    if (kind) return { kind, sizeBytes: Number(type.attributes.get(AT.byteSize)) };
    type = entries.get(type.attributes.get(AT.type));
  }
  return undefined;
}

function read({ debugSections = new Map() }: ProgramImage): DebugInfo {
  const entries = new Map<Value, DebugEntry>();
  const [types, inlined] = [new Map<number, NumberType>(), new Set<string>()];
  asFarAsReadable(() => {
    for (const entry of debugEntries(debugSections))
      if (KEPT.has(entry.tag)) entries.set(entry.offset, entry);
  });
  for (const entry of entries.values()) {
    const name = entry.tag === TAG.inlined && attributeOf(entries, entry, AT.name);
    if (typeof name === 'function') asFarAsReadable(() => inlined.add(name()));
    const place = entry.tag === TAG.variable && entry.attributes.get(AT.location);
    if (!(place instanceof Uint8Array) || place.length !== 5 || place[0] !== OP_ADDR) continue;
    const type = typeOf(entries, entry);
    if (type) types.set(new Cursor(place, 1).fixed(4), type);
  }
  return { types, inlined };
}

// A campaign builds thousands of chips with one image.
const known = new WeakMap<ProgramImage, DebugInfo>();

export function debugInfoOf(image: ProgramImage): DebugInfo {
  const info = known.get(image) ?? read(image);
  known.set(image, info);
  return info;
}
