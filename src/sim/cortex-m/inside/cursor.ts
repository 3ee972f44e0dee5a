/** Reads DWARF's numbers one after the other. Past the end it throws a RangeError. */
export class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  byte(): number {
    const byte = this.bytes[this.at++];
    if (byte === undefined) throw new RangeError('the section is cut short');
    return byte;
  }

  fixed(sizeBytes: number): number {
    let value = 0;
    for (let place = 0; place < sizeBytes; place++) value += this.byte() * 256 ** place;
    return value;
  }

  /** LEB128. */
  unsigned(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 128; weight *= 128) {
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw new RangeError('a number has no end');
  }

  signed(): number {
    const start = this.at;
    const value = this.unsigned();
    const range = 128 ** (this.at - start);
    return value >= range / 2 ? value - range : value;
  }

  take(length: number): Uint8Array {
    if (length < 0 || this.at + length > this.bytes.length)
      throw new RangeError('the section is cut short');
    return this.bytes.subarray(this.at, (this.at += length));
  }

  text(): string {
    let text = '';
    for (let byte = this.byte(); byte !== 0; byte = this.byte()) text += String.fromCharCode(byte);
    return text;
  }
}

/** A program runs without its debugging information, so damage to that only ends the reading. */
export function asFarAsReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
