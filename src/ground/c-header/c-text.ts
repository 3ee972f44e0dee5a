// Whatever people have written in a dictionary or a sheet must stay text in C.

/** `boardCelsius` becomes `BOARD_CELSIUS`. It may be empty, or begin with a digit. */
export function macroWords(name: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '');
  const words = plain.replace(/([a-z]\d*)([A-Z])/g, '$1 $2').match(/[A-Za-z\d]+/g) ?? [];
  return words.join('_').toUpperCase();
}

/** On one line. Pairs that would end it, nest it or begin a trigraph are parted by a space. */
export function cComment(text: string): string {
  const line = text.replace(/[\s\p{C}]+/gu, ' ').trim();
  return `/* ${line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')} */`;
}

/** Octal escapes, since one in hex would swallow the digits that follow it. */
export function cString(content: string | Uint8Array): string {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const escaped = Array.from(bytes, (byte) => {
    const letter = String.fromCharCode(byte);
    const isPlain = typeof content === 'string' && /[\w .-]/.test(letter);
    return isPlain ? letter : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${escaped.join('')}"`;
}

/** Infinities become the largest doubles, since a freestanding compiler has no `math.h`. */
export function cNumber(value: number): string {
  if (value < 0) return `(-${cNumber(-value)})`;
  if (value === Infinity) return 'DBL_MAX';
  return Number.isSafeInteger(value) || value % 1 !== 0 ? String(value) : value.toExponential();
}

/** Values by the ends of their macros' names. A number is written as C. */
export type Constants = Readonly<Record<string, string | number | undefined>>;

/** The lines of a header, in which no two macros have one name. */
export class Macros {
  readonly lines: string[] = [];
  private readonly stems = new Set<string>();
  private readonly names = new Set<string>();

  /**
   * Defines those of one named thing, and returns their stem. A stem that is taken gets a number.
   * A node has no `parent`.
   */
  define(parent: string, name: string, constants: Constants): string {
    const words = macroWords(name) || 'UNNAMED';
    const wanted = parent === '' ? words.replace(/^(?=\d)/, 'NODE_') : `${parent}_${words}`;
    const entries = Object.entries(constants).flatMap(([end, value]) =>
      value === undefined ? [] : { end: end && `_${end}`, value },
    );
    const isTaken = (stem: string): boolean =>
      this.stems.has(stem) || entries.some(({ end }) => this.names.has(stem + end));
    let stem = wanted;
    for (let number = 2; isTaken(stem); number++) stem = `${wanted}_${number}`;
    this.stems.add(stem);
    for (const { end, value } of entries) {
      this.names.add(stem + end);
      const text = typeof value === 'number' ? cNumber(value) : value;
      this.lines.push(`#define ${stem}${end} ${text}`);
    }
    return stem;
  }

  /** Begins a paragraph. */
  tell(text: string): void {
    this.lines.push('', cComment(text));
  }
}
