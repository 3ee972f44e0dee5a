import { fromHex } from '../../core/bytes.js';
import { InputError, within } from '../../core/errors.js';

const ELF = { magic: 0x7f45_4c46, arm: 40, executable: 2, load: 1, symbols: 2, packed: 0x800 };
const MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  105: 'MSP430',
  183: 'AArch64',
  243: 'RISC-V',
};
const [OBJECT, FUNCTION] = [1, 2];

export interface Segment {
  /** Nothing for a bare binary, which goes to the start of flash. */
  readonly address: number | undefined;
  readonly bytes: Uint8Array;
}

export interface ProgramSymbol {
  readonly name: string;
  readonly address: number;
  readonly sizeBytes: number;
  readonly isFunction: boolean;
}

/** What a programmer would write into a chip. */
export interface ProgramImage {
  readonly segments: readonly Segment[];
  /** Only an ELF file has any. */
  readonly symbols: readonly ProgramSymbol[];
  /** DWARF, by names such as `.debug_info`. */
  readonly debugSections?: ReadonlyMap<string, Uint8Array>;
  /** The whole ELF file, for the toolchain's programs. */
  readonly elf?: Uint8Array;
}

function readElf(file: Uint8Array): ProgramImage {
  const slice = (offset: number, length: number): Uint8Array => {
    if (offset + length > file.length)
      throw new InputError(
        `it is cut short: it has ${file.length} bytes, and needs ${offset + length}`,
      );
    return file.subarray(offset, offset + length);
  };
  const number = (offset: number, length = 4): number =>
    slice(offset, length).reduceRight((sum, byte) => 256 * sum + byte, 0);
  const machine = number(18, 2);
  if (machine !== ELF.arm || number(4, 2) !== 0x101)
    throw new InputError(
      `it is built for ${MACHINES[machine] ?? 'another processor'}, and not for a little-endian Cortex-M`,
    );
  if (number(16, 2) !== ELF.executable)
    throw new InputError('it is an object file or a library; give the linked program');
  const table = (offset: number, count: number, size: number): number[] => {
    slice(offset, count * size);
    return Array.from({ length: count }, (_, index) => offset + index * size);
  };
  const segments = table(number(28), number(44, 2), 32)
    .filter((at) => number(at) === ELF.load && number(at + 16) > 0)
    .map((at) => ({ address: number(at + 12), bytes: slice(number(at + 4), number(at + 16)) }));
  const sections = table(number(32), number(48, 2), 40);
  const symbolTable = sections.find((at) => number(at + 4) === ELF.symbols);
  const names = symbolTable === undefined ? undefined : sections[number(symbolTable + 24)];
  if (symbolTable === undefined || names === undefined) return { segments, symbols: [] };
  const text = new TextDecoder('latin1').decode(slice(number(names + 16), number(names + 20)));
  const symbols = table(
    number(symbolTable + 16),
    Math.floor(number(symbolTable + 20) / 16),
    16,
  ).flatMap((at) => {
    const type = number(at + 12, 1) & 15;
    if (type !== OBJECT && type !== FUNCTION) return [];
    const name = text.slice(number(at), text.indexOf('\0', number(at)));
    const isFunction = type === FUNCTION;
    // A function's address has the Thumb bit.
    return {
      name,
      isFunction,
      sizeBytes: number(at + 8),
      address: number(at + 4) - (isFunction ? number(at + 4) % 2 : 0),
    };
  });
  // The program runs without these, so one that is cut short is no reason to refuse it.
  const contentOf = (at: number): Uint8Array =>
    file.subarray(number(at + 16), number(at + 16) + number(at + 20));
  const titles = new TextDecoder('latin1').decode(contentOf(sections[number(50, 2)] ?? names));
  const debugSections = new Map(
    sections.flatMap((at) => {
      const title = titles.slice(number(at), titles.indexOf('\0', number(at)));
      const isWanted = title.startsWith('.debug_') && !(number(at + 8) & ELF.packed);
      return isWanted ? [[title, contentOf(at)] as const] : [];
    }),
  );
  return { segments, symbols, debugSections, elf: file };
}

function readIntelHex(text: string): ProgramImage {
  const segments: Segment[] = [];
  let base = 0;
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (line.trim() === '') continue;
    const record = within(`line ${index + 1}`, () => {
      const bytes = /^:([\da-f]{2}){5,}$/i.test(line.trim())
        ? fromHex(line.trim().slice(1))
        : undefined;
      if (!bytes || bytes.length !== (bytes[0] ?? 0) + 5)
        throw new InputError('it is no record of Intel HEX');
      if (bytes.reduce((sum, byte) => sum + byte, 0) % 256 !== 0)
        throw new InputError('its checksum is wrong');
      return bytes;
    });
    const [, high = 0, low = 0, type, first = 0, second = 0] = record;
    if (type === 0)
      segments.push({ address: base + 256 * high + low, bytes: record.subarray(4, -1) });
    else if (type === 1) return { segments, symbols: [] };
    else if (type === 2 || type === 4) base = (256 * first + second) * (type === 2 ? 16 : 65_536);
  }
  throw new InputError('it is cut short: it has no end-of-file record');
}

/** Reads ELF, Intel HEX or a bare binary, told apart by content and not by name. */
export function readProgram(file: Uint8Array): ProgramImage {
  if (file.length >= 4 && new DataView(file.buffer, file.byteOffset).getUint32(0) === ELF.magic)
    return readElf(file);
  const text = new TextDecoder().decode(file);
  if (/^\s*:[\da-f]{10}/i.test(text)) return readIntelHex(text);
  return { segments: [{ address: undefined, bytes: file }], symbols: [] };
}

export const hex = (address: number): string =>
  `0x${(address >>> 0).toString(16).padStart(8, '0')}`;

export function functionAt({ symbols }: ProgramImage, address: number): ProgramSymbol | undefined {
  const at = address >>> 0;
  return symbols.find(
    (each) => each.isFunction && at >= each.address && at < each.address + each.sizeBytes,
  );
}

/** Such as `0x000001f4 (main+0x1c)`. */
export function placeIn(image: ProgramImage, address: number): string {
  const at = address >>> 0;
  const found = functionAt(image, at);
  return found ? `${hex(at)} (${found.name}+0x${(at - found.address).toString(16)})` : hex(at);
}
