import { NO_BYTES, type Sequence } from '../../../core/index.js';
import { clearBus, I2C_GENERAL_CALL } from '../../../flight/index.js';
import { type Device, OPCODES } from '../devices.js';
import type { ObcBoard } from './board.js';

const EVERYONE = { address: I2C_GENERAL_CALL, mask: 0 };
const SYNCHRONISE = Uint8Array.of(OPCODES.synchronise);

/** The master's way onto the bus. It never sends anything twice. */
export class Bus {
  /** The reachability bits of the devices that have been asked since the last call. */
  asked = 0;
  /** Of those that have answered. */
  reached = 0;
  /** Whether the lines have been found held since the last call. */
  wasHeld = false;
  private hasClaimed = false;

  constructor(private readonly board: ObcBoard) {}

  /** Begins a loop. */
  call(): Sequence<boolean> {
    this.asked = this.reached = 0;
    this.wasHeld = false;
    return this.ask(EVERYONE, SYNCHRONISE);
  }

  read(device: Device, into: Uint8Array): Sequence<boolean> {
    return this.ask(device, NO_BYTES, into);
  }

  /** If it fails, `read` holds zeros. */
  *ask(
    { address, mask }: Omit<Device, 'name'>,
    write: Uint8Array,
    read = NO_BYTES,
  ): Sequence<boolean> {
    const { i2c, traffic } = this.board;
    // The other OBC has taken this one for dead. Giving way is what keeps them to one master.
    if (this.hasClaimed && !traffic.wasLastOwn()) this.board.reset();
    this.asked |= mask;
    // Lines that were taken between transfers are left to the ladder, which tells by whom.
    if (i2c.pins.isHeld()) this.wasHeld = true;
    else {
      this.hasClaimed = true;
      if ((yield* i2c.transfer(address, write, read)) === 'ok') {
        this.reached |= mask;
        return true;
      }
      if (i2c.pins.isHeld()) yield* clearBus(i2c.pins);
    }
    read.fill(0);
    return false;
  }
}
