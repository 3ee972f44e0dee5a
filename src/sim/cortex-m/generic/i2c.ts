import { ms, seconds } from '../../../core/time.js';
import type { I2cStep } from '../../buses/i2c-end.js';
import type { Alarm } from '../chip-clock.js';
import { Word } from '../fields.js';
import { I2cLink } from '../i2c-link.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { rateIn, Status } from './status.js';

const [READY, REFUSED, HELD] = [1, 2, 4];
/** For one step, as SMBus has it. */
const TIMEOUT = ms(25);

/** A master that takes one step of a transfer for each command. */
export class I2c implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly rate = new Word(undefined, 100_000);
  private readonly data = new Word(undefined, 0, 0xff);
  private readonly status: Status;
  private readonly link: I2cLink;
  private readonly timeout: Alarm;

  constructor(private readonly socket: Socket) {
    const { pins, name } = socket;
    this.link = new I2cLink(socket, () => undefined);
    this.status = new Status(socket, () => (this.link.isWorking ? 0 : READY));
    this.timeout = socket.alarm(() => {
      this.link.abandon();
      this.status.note(HELD);
    });
    this.registers = {
      ...this.status.registers,
      0x08: this.rate,
      0x0c: this.data,
      0x10: { write: (command) => this.obey(command) },
      0x14: {
        read: () => Number(pins.read(`${name}_SCL`)) | (Number(pins.read(`${name}_SDA`)) << 1),
        write: (levels) => this.drive(levels),
      },
    };
  }

  end(): void {
    this.link.end();
    this.drive(3);
  }

  private drive(levels: number): void {
    const { pins, name } = this.socket;
    pins.drive(`${name}_SCL`, levels & 1 ? undefined : false);
    pins.drive(`${name}_SDA`, levels & 2 ? undefined : false);
  }

  private obey(command: number): void {
    const { link, status, timeout, data, socket } = this;
    const steps: readonly I2cStep[] = [
      { does: 'start' },
      { does: 'send', byte: data.value },
      { does: 'receive', acknowledges: () => true },
      { does: 'receive', acknowledges: () => false },
      { does: 'stop' },
    ];
    const step = steps[command - 1];
    if (!step || link.isWorking) return;
    timeout.set(socket.now + TIMEOUT);
    link.take(step, seconds(1) / rateIn(this.rate, 1000, 5e6), (outcome) => {
      timeout.set(Infinity);
      if (typeof outcome === 'number') data.value = outcome;
      status.note((outcome === 'refused' ? REFUSED : 0) | (outcome === 'lost' ? HELD : 0));
    });
    status.clear(REFUSED | HELD);
  }
}
