import { seconds } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

const [DRDY, CECS, CEIS] = [1, 2, 0x20];
const CYCLES_FOR_A_NUMBER = 40;
/** The bus's clock may be at most this many times its own. */
const SLOWEST = 16;
const Cr = defineWord({ RNGEN: 2, IE: 3 });

/** Its numbers follow from the run's seed. */
export class Rng implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly cr = new Cr(() => this.update());
  private readonly ready: Alarm;
  private status = 0;

  constructor(private readonly socket: Socket) {
    this.ready = socket.alarm(() => {
      this.status |= DRDY;
      this.update();
    });
    this.registers = {
      0x00: this.cr,
      0x04: {
        read: () => this.status,
        write: (value, mask) => {
          this.status &= ~(~value & mask & CEIS);
          this.update();
        },
      },
      0x08: { read: () => this.take(), isSteady: () => !(this.status & DRDY) },
    };
    socket.listen(socket.net('PLL48_CLOCK').changed, () => this.update());
  }

  private take(): number {
    if (!(this.status & DRDY)) return 0;
    this.status &= ~DRDY;
    this.update();
    return this.socket.random.below(2 ** 32);
  }

  private update(): void {
    const { socket, cr, ready } = this;
    const hz = socket.net('PLL48_CLOCK').value;
    if (!cr.RNGEN || hz * SLOWEST >= socket.clock.value) this.status &= ~CECS;
    else if (!(this.status & CECS)) this.status |= CECS | CEIS;
    if (!cr.RNGEN || this.status & (DRDY | CECS)) ready.set(Infinity);
    else if (!ready.isSet) ready.set(socket.now + seconds(CYCLES_FOR_A_NUMBER) / hz);
    socket.setInterrupt(cr.IE === 1 && (this.status & (DRDY | CEIS)) !== 0);
  }
}
