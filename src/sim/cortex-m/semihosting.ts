import type { Bus } from './bus.js';

const [OPEN, CLOSE, WRITE_CHARACTER, WRITE_TEXT, WRITE, IS_TTY, CLOCK, EXIT, EXIT_EXTENDED] = [
  1, 2, 3, 4, 5, 9, 0x10, 0x18, 0x20,
];
const APPLICATION_EXIT = 0x2_0026;
const CONSOLE = { name: ':tt', handle: 1 };
/** Of one call. The firmware is told how much was left unwritten. */
const MOST_BYTES = 65_536;
const FAILED = -1;

export interface SemihostingHost {
  print(bytes: Uint8Array): void;
  /** 0 is success. */
  exit(status: number): void;
  centiseconds(): number;
}

/** Arm's semihosting, as far as output and exit. Every other call fails, so no file of the host can be reached. */
export function semihost(
  bus: Bus,
  host: SemihostingHost,
  operation: number,
  argument: number,
): number {
  const byteAt = (address: number): number => bus.u8[bus.offsetOf(address)] ?? 0;
  const bytesAt = (address: number, length: number): Uint8Array =>
    Uint8Array.from({ length: Math.min(length >>> 0, MOST_BYTES) }, (_, at) =>
      byteAt(address + at),
    );
  const word = (index: number): number =>
    new DataView(bytesAt(argument + 4 * index, 4).buffer).getInt32(0, true);
  switch (operation) {
    case OPEN:
      return word(2) === CONSOLE.name.length &&
        String.fromCharCode(...bytesAt(word(0), word(2))) === CONSOLE.name
        ? CONSOLE.handle
        : FAILED;
    case CLOSE:
      return word(0) === CONSOLE.handle ? 0 : FAILED;
    case IS_TTY:
      return Number(word(0) === CONSOLE.handle);
    case WRITE_CHARACTER:
      host.print(bytesAt(argument, 1));
      return 0;
    case WRITE_TEXT: {
      let length = 0;
      while (length < MOST_BYTES && byteAt(argument + length) !== 0) length++;
      host.print(bytesAt(argument, length));
      return 0;
    }
    case WRITE: {
      const bytes = bytesAt(word(1), word(0) === CONSOLE.handle ? word(2) : 0);
      host.print(bytes);
      return word(2) - bytes.length;
    }
    case CLOCK:
      return host.centiseconds();
    case EXIT:
      host.exit(argument === APPLICATION_EXIT ? 0 : 1);
      return 0;
    case EXIT_EXTENDED:
      host.exit(word(0) === APPLICATION_EXIT ? word(1) : 1);
      return 0;
    default:
      return FAILED;
  }
}
