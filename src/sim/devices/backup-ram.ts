import { bounded, noted, u16 } from '../../core/layout/index.js';
import type { Topic } from '../../core/topic.js';
import type { BackupRam } from '../../hal/board.js';
import type { Life } from '../life.js';
import type { Part } from '../part.js';
import type { World } from '../world.js';

const SIZE_BYTES = 512;

/** The few bytes in a processor that a reset leaves alone. */
export class BackupRamChip {
  private readonly bytes: Uint8Array;

  constructor(world: World, owner: Part, powerLost: Topic) {
    const random = world.random(`${owner.name}.backup-ram`);
    const bytes = (this.bytes = random.bytes(SIZE_BYTES));
    powerLost.subscribe(() => bytes.set(random.bytes(SIZE_BYTES)));
    owner.addFault('backup-upset', {
      about: 'One bit of backup RAM flips',
      kind: 'upset',
      args: { bit: noted(bounded(u16, { min: 0, max: SIZE_BYTES * 8 - 1 }), { default: '0' }) },
      momentary: true,
      onStart({ bit }) {
        bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) ^ (0x80 >> (bit & 7));
      },
    });
  }

  port(life: Life): BackupRam {
    return {
      sizeBytes: SIZE_BYTES,
      read: (offset, length) => this.bytes.slice(offset, offset + length),
      write: (offset, bytes) => {
        if (!life.isOver) this.bytes.set(bytes, offset);
      },
    };
  }
}
