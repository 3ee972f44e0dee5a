import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { DmaStream } from './dma-stream.js';

/** Where the flags of each of four streams begin, in LISR or HISR. */
const PLACES = [0, 6, 16, 22];

/** A DMA controller. Its streams do not wait for each other, so their priorities do nothing. */
export class Dma implements Model {
  readonly registers: Record<number, Register> = {};

  constructor(socket: Socket) {
    const streams = Array.from({ length: 8 }, (_, number) => new DmaStream(socket, number));
    for (const half of [0, 1]) {
      const four = streams
        .slice(4 * half, 4 * half + 4)
        .map((stream, index) => ({ stream, place: PLACES[index] ?? 0 }));
      this.registers[4 * half] = {
        read: () => four.reduce((word, { stream, place }) => word | (stream.flags << place), 0),
      };
      this.registers[8 + 4 * half] = {
        write(value) {
          for (const { stream, place } of four) stream.setFlags(stream.flags & ~(value >> place));
        },
      };
    }
    streams.forEach(({ registers }, number) =>
      registers.forEach(
        (register, index) => (this.registers[0x10 + 0x18 * number + 4 * index] = register),
      ),
    );
  }
}
