// A frame as the four words of a mailbox have it: identifier, length and time, and low and high data.
import { CAN_FRAME_BYTES } from '../../../hal/can.js';
import type { CanFrame } from '../can-link.js';
import { Word } from '../fields.js';
import type { Register } from '../register-block.js';

export const TXRQ = 1;
export const RTR = 2;
export const IDE = 4;
export const RQCP = 1;
const [FULL, FOVR, RFOM] = [8, 0x10, 0x20];
const DEPTH = 3;

export const identifierOf = ({ id, isExtended, remoteBytes }: CanFrame): number =>
  (isExtended === true ? (id << 3) | IDE : id << 21) | (remoteBytes === undefined ? 0 : RTR);

function frameIn([identifier = 0, length = 0, ...words]: readonly number[]): CanFrame {
  const isExtended = (identifier & IDE) !== 0;
  const head = { id: identifier >>> (isExtended ? 3 : 21), isExtended };
  const bytes = Math.min(CAN_FRAME_BYTES, length & 15);
  if (identifier & RTR) return { ...head, remoteBytes: bytes, data: new Uint8Array() };
  return { ...head, data: new Uint8Array(Int32Array.from(words).buffer, 0, bytes) };
}

/** One of the three for frames that are to be sent. */
export class Mailbox {
  readonly words: readonly [Word, Word, Word, Word] = [
    new Word(),
    new Word(),
    new Word(),
    new Word(),
  ];
  /** Its byte of TSR. */
  status = 0;
  /** Counts the requests, for TXFP. */
  order = 0;

  get isPending(): boolean {
    return (this.words[0].value & TXRQ) !== 0;
  }

  get frame(): CanFrame {
    return frameIn(this.words.map(({ value }) => value));
  }

  complete(status: number): void {
    this.words[0].value &= ~TXRQ;
    this.status = RQCP | status;
  }
}

/** One of the two queues of three frames that have been received. */
export class CanFifo {
  /** RFxR. */
  readonly control: Register;
  /** Those of its oldest frame. */
  readonly words: readonly Register[];
  private readonly held: (readonly number[])[] = [];
  private flags = 0;

  constructor(onChange: () => void) {
    this.words = [0, 1, 2, 3].map((index) => ({ read: () => this.held[0]?.[index] ?? 0 }));
    this.control = {
      read: () => this.held.length | this.flags,
      write: (value) => {
        this.flags &= ~value;
        if (value & RFOM) {
          this.held.shift();
          this.flags &= ~FULL;
        }
        onChange();
      },
    };
  }

  /** Its three reasons for an interrupt, in the order of their bits in IER. */
  get reasons(): number {
    return Number(this.held.length > 0) | (this.flags >> 2);
  }

  /** When it is full, a locked one drops the new frame, and another the last before it. */
  add(frame: CanFrame, filter: number, isLocked: boolean): void {
    const { held } = this;
    if (held.length === DEPTH) {
      this.flags |= FOVR;
      if (isLocked) return;
      held.pop();
    }
    const data = new Int32Array(2);
    new Uint8Array(data.buffer).set(frame.data);
    held.push([
      identifierOf(frame),
      (frame.remoteBytes ?? frame.data.length) | (filter << 8),
      ...data,
    ]);
    if (held.length === DEPTH) this.flags |= FULL;
  }
}
