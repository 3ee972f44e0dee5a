import { fromHex, toHex } from '../../core/bytes.js';
import { InputError } from '../../core/errors.js';
import { Mutex } from '../../core/mutex.js';
import type { Sequence } from '../../core/sequence.js';
import { ms } from '../../core/time.js';
import { CAN_FRAME_BYTES, type CanBus } from '../../hal/can.js';
import type { Uart } from '../../hal/ports.js';

/** S7 is left out: it is 800 kbit/s on some adapters, and 750 on others. */
const BIT_RATE_COMMANDS: ReadonlyMap<number, string> = new Map([
  [10_000, 'S0'],
  [20_000, 'S1'],
  [50_000, 'S2'],
  [100_000, 'S3'],
  [125_000, 'S4'],
  [250_000, 'S5'],
  [500_000, 'S6'],
  [1_000_000, 'S8'],
]);
const MOST_ID = 0x7ff;
const STAMP_DIGITS = 4;
/** `t`, the id, the length, the data, and a time stamp. */
const LONGEST_LINE = 5 + 2 * CAN_FRAME_BYTES + STAMP_DIGITS;
/** An adapter ends an answer with a carriage return, or with a bell if it refuses. */
const LINE_ENDS = '\r\x07\n';
const FRAME = /^t([0-7][\dA-Fa-f]{2})([0-8])([\dA-Fa-f]*)$/;
const ROOM = { pause: ms(1), tries: 50 };

const ascii = (text: string): Uint8Array => Uint8Array.from(text, (each) => each.charCodeAt(0));

function lineOf(id: number, frame: Uint8Array): Uint8Array {
  if (!(id >= 0 && id <= MOST_ID) || frame.length > CAN_FRAME_BYTES)
    throw new RangeError(`A CAN frame has an 11-bit id, and up to ${CAN_FRAME_BYTES} bytes`);
  const digits = `${id.toString(16).padStart(3, '0')}${frame.length}${toHex(frame)}`;
  return ascii(`t${digits.toUpperCase()}\r`);
}

function frameIn(line: string): { id: number; frame: Uint8Array } | undefined {
  const [, id, length, digits = ''] = FRAME.exec(line) ?? [];
  const dataDigits = 2 * Number(length);
  if (id === undefined || ![0, STAMP_DIGITS].includes(digits.length - dataDigits)) return undefined;
  return { id: parseInt(id, 16), frame: fromHex(digits.slice(0, dataDigits)) };
}

/**
 * CAN through a USB adapter that speaks Lawicel's text protocol, SLCAN. The protocol does not tell
 * whether another node acknowledged a frame, so `transmit` is true once the UART has taken it.
 */
export function slcanBus(uart: Uart, { bitRate = 1_000_000 }: { bitRate?: number } = {}): CanBus {
  const speed = BIT_RATE_COMMANDS.get(bitRate);
  if (speed === undefined) {
    const known = [...BIT_RATE_COMMANDS.keys()].join(', ');
    throw new InputError(`slcanBus: bitRate ${bitRate} is none of ${known}`);
  }
  // The first return ends any line that a reset cut short. Only a closed channel takes a bit rate.
  const opening = ascii(`\rC\r${speed}\rO\r`);
  const listeners: Parameters<CanBus['onReceive']>[] = [];
  const turns = new Mutex();
  let isOpen = uart.write(opening);
  let line = '';

  uart.onReceive((bytes) => {
    for (const byte of bytes) {
      const character = String.fromCharCode(byte);
      if (!LINE_ENDS.includes(character)) {
        // One more than fits, so that a line which is too long stays wrong.
        if (line.length <= LONGEST_LINE) line += character;
        continue;
      }
      const heard = frameIn(line);
      line = '';
      if (!heard) continue;
      for (const [accepts, receive] of listeners)
        if (accepts(heard.id)) receive(heard.id, heard.frame);
    }
  });

  function* put(bytes: Uint8Array): Sequence<boolean> {
    for (let tries = 0; tries < ROOM.tries; tries++) {
      if (uart.write(bytes)) return true;
      yield ROOM.pause;
    }
    return false;
  }

  function* send(lines: readonly Uint8Array[]): Sequence<boolean> {
    isOpen ||= yield* put(opening);
    if (!isOpen) return false;
    for (const each of lines) if (!(yield* put(each))) return false;
    return true;
  }

  return {
    transmit: (id, frames) => turns.hold(send(frames.map((frame) => lineOf(id, frame)))),
    onReceive: (accepts, receive) => void listeners.push([accepts, receive]),
  };
}
