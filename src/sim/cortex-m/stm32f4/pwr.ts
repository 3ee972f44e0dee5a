import { defineWord } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

const Cr = defineWord({
  ...{ LPDS: 0, PDDS: 1, CWUF: 2, CSBF: 3, PVDE: 4, PLS: [5, 3], DBP: 8, FPDS: 9 },
  ...{ REGULATOR: [10, 4], VOS: [14, 2], ODEN: 16, ODSWEN: 17, UDEN: [18, 2] },
} as const);
const [WUF, SBF, BRR, EWUP, BRE, VOSRDY] = [1, 2, 8, 1 << 8, 1 << 9, 1 << 14];
const [ODRDY, ODSWRDY] = [1 << 16, 1 << 17];
const WAKE_UP_PIN = 'PA0';
const [ICSR, VECTPENDING] = [0xe000_ed04 | 0, 0x1f_f000];
/** Where the RAM begins that Standby does not keep. */
const RAMS = [0x1000_0000, 0x2000_0000];

/**
 * Power control. It gives the nets DBP and STOPPED. A pulse of `EXTI_WAKES` ends Stop, and one of
 * `RTC_WAKES` ends Standby. It must hear the core fall asleep, so it gates its registers itself.
 */
export class Pwr implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly cr = new Cr(() => this.configure());
  private readonly csr: { flags: number };
  private readonly backup: { isRegulated: boolean };
  private isStandingBy = false;
  private wasPinHigh = false;

  constructor(
    private readonly socket: Socket,
    isF42x: boolean,
  ) {
    const gated = (register: Register): Register => ({
      read: () => (socket.clock.value > 0 ? (register.read?.() ?? 0) : 0),
      write: (value, mask) => socket.clock.value > 0 && register.write?.(value, mask),
    });
    this.cr.VOS = isF42x ? 3 : 1;
    this.csr = socket.kept('PWR_CSR', 'powered', () => ({ flags: 0 }));
    this.backup = socket.kept('PWR_BRE', 'backup', () => ({ isRegulated: false }));
    if (socket.resetCause !== 'standby') this.csr.flags &= ~EWUP;
    this.registers = {
      0x00: gated(this.cr),
      0x04: gated({ read: () => this.readCsr(), write: (...access) => this.writeCsr(...access) }),
    };
    const onPulse = (name: string, act: () => void): void =>
      socket.listen(socket.net(name).changed, (isHigh) => isHigh && act());
    onPulse('DEEP_SLEEP', () => this.sleep());
    onPulse('EXTI_WAKES', () => this.isStandingBy || socket.net('STOPPED').set(0));
    onPulse('RTC_WAKES', () => this.wake('the RTC'));
    socket.listen(socket.pins.changed, (pin) => pin === WAKE_UP_PIN && this.watchPin());
  }

  end(): void {
    this.socket.net('DBP').set(0);
  }

  /** The regulators are ready at once. */
  private readCsr(): number {
    const { ODEN, ODSWEN } = this.cr;
    const regulators = VOSRDY | (ODEN * ODRDY) | (ODEN * ODSWEN * ODSWRDY);
    return this.csr.flags | regulators | (this.backup.isRegulated ? BRE | BRR : 0);
  }

  private writeCsr(value: number, mask: number): void {
    if (!(mask & BRE)) return;
    if (this.cr.DBP) this.backup.isRegulated = (value & BRE) !== 0;
    this.csr.flags = (this.csr.flags & ~EWUP) | (value & EWUP);
    this.watchPin();
  }

  private configure(): void {
    const { cr, socket } = this;
    this.csr.flags &= ~((cr.CWUF * WUF) | (cr.CSBF * SBF));
    cr.CWUF = cr.CSBF = 0;
    if (cr.PVDE) socket.lack('the voltage detector');
    socket.net('DBP').set(cr.DBP);
  }

  private watchPin(): void {
    const wasHigh = this.wasPinHigh;
    this.wasPinHigh = (this.csr.flags & EWUP) !== 0 && this.socket.pins.read(WAKE_UP_PIN);
    if (this.wasPinHigh && !wasHigh) this.wake('the pin WKUP');
  }

  private sleep(): void {
    const { socket, csr } = this;
    if (socket.memory.read(ICSR, 4) & VECTPENDING) return;
    socket.net('STOPPED').set(1);
    if (!this.cr.PDDS) return;
    this.isStandingBy = true;
    csr.flags |= SBF;
    for (const port of 'ABCDEFGHIJK') socket.net(`GPIO${port}_RESET`).pulse();
    for (const start of RAMS) {
      let address = start;
      while (socket.memory.burn(address, socket.random.bytes(4096))) address += 4096;
    }
    if (csr.flags & WUF) this.wake('a WUF that was not cleared');
  }

  private wake(cause: string): void {
    this.csr.flags |= WUF;
    if (this.isStandingBy) this.socket.resetChip('standby', `${cause} ends Standby`);
    this.isStandingBy = false;
  }
}
