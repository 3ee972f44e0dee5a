import { SdCard, type SdResponse } from '../../memories/sd-card.js';
import { defineWord, Word } from '../fields.js';
import type { Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { ClockedStep } from './sdio-clock.js';
import { SdioData } from './sdio-data.js';

const [CCRCFAIL, CTIMEOUT, CMDREND, CMDSENT, CMDACT] = [1, 4, 0x40, 0x80, 0x800];
const POWER_ON = 3;
const [SHORT_CLOCKS, LONG_CLOCKS, TIMEOUT_CLOCKS] = [48, 136, 64];
/** Between a command and its response, and before the next command. */
const GAP_CLOCKS = 8;
/** What RESPCMD shows of a response that does not repeat its command. */
const NO_INDEX = 0x3f;

const Clkcr = defineWord({
  CLKDIV: [0, 8],
  CLKEN: 8,
  PWRSAV: 9,
  BYPASS: 10,
  WIDBUS: [11, 2],
  NEGEDGE: 13,
  HWFC_EN: 14,
});
const Cmd = defineWord({
  CMDINDEX: [0, 6],
  WAITRESP: 6,
  LONGRESP: 7,
  WAITS: [8, 2],
  CPSMEN: 10,
  IO_CARD: [11, 4],
});

/** The host of an SD card: its clock, its flags and its commands. */
export class Sdio implements Model {
  readonly registers: Readonly<Record<number, Register>>;
  private readonly power = new Word(() => this.setClock(), 0, 3);
  private readonly clkcr = new Clkcr(() => this.setClock());
  private readonly arg = new Word();
  private readonly cmd = new Cmd(() => this.beginCommand());
  private readonly mask = new Word(() => this.raise(0), 0, 0xff_ffff);
  private readonly responses = [0, 0, 0, 0];
  private readonly commandStep: ClockedStep;
  private readonly dataStep: ClockedStep;
  private readonly data: SdioData;
  private respcmd = 0;
  /** The static flags, and CMDACT. */
  private flags = 0;
  /** Of SDIO_CK. */
  private hz = 0;

  constructor(private readonly socket: Socket) {
    this.commandStep = new ClockedStep(socket, () => this.hz);
    this.dataStep = new ClockedStep(socket, () => this.hz);
    this.data = new SdioData(socket, this.dataStep, {
      lines: () => [1, 4][this.clkcr.WIDBUS] ?? 8,
      hasFlowControl: () => this.clkcr.HWFC_EN === 1,
      raise: (flags) => this.raise(flags),
    });
    socket.listen(socket.net('PLL48_CLOCK').changed, () => this.setClock());
    const response = (at: number): Register => ({ read: () => this.responses[at] ?? 0 });
    this.registers = {
      ...{ 0x00: this.power, 0x04: this.clkcr, 0x08: this.arg, 0x0c: this.cmd },
      0x10: { read: () => this.respcmd },
      ...{ 0x14: response(0), 0x18: response(1), 0x1c: response(2), 0x20: response(3) },
      0x34: { read: () => this.flags | this.data.flags },
      0x38: { write: (value) => this.clear(value & ~CMDACT) },
      0x3c: this.mask,
      ...this.data.registers,
    };
  }

  end(): void {
    this.data.end();
  }

  private setClock(): void {
    const { clkcr } = this;
    const isOn = this.power.value === POWER_ON && clkcr.CLKEN === 1;
    const divisor = clkcr.BYPASS ? 1 : clkcr.CLKDIV + 2;
    this.hz = isOn ? this.socket.net('PLL48_CLOCK').value / divisor : 0;
    this.commandStep.resume();
    this.dataStep.resume();
  }

  private beginCommand(): void {
    const { cmd, commandStep: step, socket } = this;
    if (cmd.WAITS | cmd.IO_CARD) socket.lack('commands for streams, SD I/O cards and CE-ATA');
    if (!cmd.CPSMEN) {
      step.cancel();
      this.clear(CMDACT);
      return;
    }
    const [index, argument] = [cmd.CMDINDEX, this.arg.value];
    this.raise(CMDACT);
    step.after(GAP_CLOCKS + SHORT_CLOCKS, () => {
      const card = socket.endAt('CK', 'ck', SdCard) && socket.endAt('CMD', 'cmd', SdCard);
      step.outside(() => this.awaitResponse(card?.command(index, argument)));
    });
  }

  private awaitResponse(response: SdResponse | undefined): void {
    const { cmd, commandStep: step } = this;
    if (!cmd.WAITRESP) step.after(0, () => this.endCommand(CMDSENT));
    else if (response === undefined) step.after(TIMEOUT_CLOCKS, () => this.endCommand(CTIMEOUT));
    else {
      const clocks = GAP_CLOCKS + (cmd.LONGRESP ? LONG_CLOCKS : SHORT_CLOCKS);
      step.after(clocks, () => this.endCommand(this.take(response) ? CMDREND : CCRCFAIL));
    }
  }

  /** False if its CRC is wrong. */
  private take(response: SdResponse): boolean {
    const { cmd, responses } = this;
    this.respcmd = typeof response === 'number' ? cmd.CMDINDEX : NO_INDEX;
    if (response instanceof Uint8Array) {
      const view = new DataView(response.buffer, response.byteOffset);
      for (const at of responses.keys()) responses[at] = view.getInt32(4 * at);
      return cmd.LONGRESP === 1;
    }
    responses[0] = typeof response === 'number' ? response : response.ocr;
    return typeof response === 'number' && !cmd.LONGRESP;
  }

  private endCommand(flag: number): void {
    this.flags &= ~CMDACT;
    this.raise(flag);
    this.data.listen();
  }

  private clear(flags: number): void {
    this.flags &= ~flags;
    this.raise(0);
  }

  private raise(flags: number): void {
    this.flags |= flags;
    this.socket.setInterrupt(((this.flags | this.data.flags) & this.mask.value) !== 0);
  }
}
