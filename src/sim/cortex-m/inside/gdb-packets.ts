/** What carries the protocol. Each character is one byte. */
export interface GdbLink {
  /** Whether `read` would return at once. Asked very often. */
  readonly hasInput: boolean;
  /** Blocks until something comes. Nothing once GDB has gone. */
  read(): string | undefined;
  write(text: string): void;
}

export const PACKET_BYTES = 4096;
const CTRL_C = '\x03';

export const hexByte = (byte: number): string => byte.toString(16).padStart(2, '0');

function checksumOf(text: string): string {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum += text.charCodeAt(at);
  return hexByte(sum % 256);
}

/** The framing of GDB's remote protocol: `$text#checksum`. */
export class GdbPackets {
  private unread = '';

  constructor(private readonly link: GdbLink) {}

  /** While the program runs: whether GDB has sent Ctrl-C, or has gone. It never blocks. */
  get isCalling(): boolean {
    if (this.link.hasInput) this.unread += this.link.read() ?? CTRL_C;
    if (this.unread === '') return false;
    const isCalling = this.unread.includes(CTRL_C);
    this.unread = '';
    return isCalling;
  }

  /** Blocks. Nothing once GDB has gone. */
  receive(): string | undefined {
    for (;;) {
      const match = /\$([^$#]*)#([\da-f]{2})/i.exec(this.unread);
      if (match) {
        const [whole, text = '', checksum = ''] = match;
        this.unread = this.unread.slice(match.index + whole.length);
        const isWhole = checksum.toLowerCase() === checksumOf(text);
        this.link.write(isWhole ? '+' : '-');
        if (isWhole) return text;
      } else {
        const more = this.link.read();
        if (more === undefined) return undefined;
        this.unread = this.unread.slice(-2 * PACKET_BYTES) + more;
      }
    }
  }

  send(text: string): void {
    this.link.write(`$${text}#${checksumOf(text)}`);
  }
}
