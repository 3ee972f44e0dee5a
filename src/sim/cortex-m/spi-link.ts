import { ms, seconds } from '../../core/time.js';
import { SpiEnd } from '../buses/spi-end.js';
import type { Alarm } from './chip-clock.js';
import type { Socket } from './peripheral.js';

/** How often it looks whether a bus that has stalled goes on. */
const STALL_POLL = ms(1);

/** What an SPI master does on its SCK, MISO and MOSI pins. */
export class SpiLink {
  private readonly shifted: Alarm;
  private frame: { value: number; bits: number; clockHz: number } | undefined;

  /** `receive` is given what came back, at the end of each frame. */
  constructor(
    private readonly socket: Socket,
    private readonly receive: (value: number) => void,
  ) {
    this.shifted = socket.alarm(() => this.endFrame());
  }

  get isWorking(): boolean {
    return this.frame !== undefined;
  }

  /** The highest bit goes first. */
  send(value: number, bits: 8 | 16, clockHz: number): void {
    this.frame = { value, bits, clockHz };
    this.shifted.set(this.socket.now + (seconds(1) * bits) / clockHz);
  }

  private endFrame(): void {
    const { socket, frame } = this;
    if (!frame) return;
    const bus = socket.endAt('SCK', 'sck', SpiEnd);
    if (!bus) {
      this.finish(0);
      return;
    }
    const value = socket.endAt('MOSI', 'mosi', SpiEnd) === bus ? frame.value : 0xffff;
    const isListening = socket.endAt('MISO', 'miso', SpiEnd) === bus;
    socket.outside(() => {
      if (bus.isStalled) {
        this.shifted.set(socket.now + STALL_POLL);
        return;
      }
      if (bus.isUnheard) socket.lack('a device that takes only whole transfers, on the bus');
      let answer = 0;
      for (let shift = frame.bits - 8; shift >= 0; shift -= 8)
        answer |= bus.exchange((value >> shift) & 0xff, frame.clockHz) << shift;
      this.finish(isListening ? answer : 0);
    });
  }

  private finish(answer: number): void {
    this.frame = undefined;
    this.receive(answer);
  }
}
