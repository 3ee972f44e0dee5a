import { Topic } from '../../../core/topic.js';
import type { Peripheral } from '../bus.js';
import type { Model, Socket } from '../peripheral.js';

export interface FlashWrite {
  /** From the start of the flash. */
  readonly offset: number;
  readonly bytes: number;
  readonly value: number;
}

export const flashWritesOf = (socket: Socket): Topic<FlashWrite> =>
  socket.kept('FLASH_WRITES', 'flash', () => new Topic<FlashWrite>());

/** Stands at the flash's own addresses, and hands each write to the controller. No read comes here. */
export class FlashMemory implements Model {
  readonly registers = {};
  readonly window: Omit<Peripheral, 'sizeBytes'>;

  constructor(socket: Socket) {
    const writes = flashWritesOf(socket);
    this.window = {
      read: () => undefined,
      isSteady: () => true,
      write(offset, bytes, value) {
        writes.publish({ offset, bytes, value });
        return true;
      },
    };
  }
}
