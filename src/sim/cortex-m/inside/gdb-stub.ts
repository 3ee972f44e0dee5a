import { fromHex } from '../../../core/bytes.js';
import type { Unsubscribe } from '../../../core/topic.js';
import type { Chip } from '../chip.js';
import type { Core } from '../core.js';
import { PC, wordOf } from '../state.js';
import { EXCEPTION, isFault } from '../trap.js';
import { type GdbLink, GdbPackets, hexByte, PACKET_BYTES } from './gdb-packets.js';
import { describeTarget, peek, type Register, registersOf } from './gdb-target.js';

/** GDB's own numbers. */
const SIGNAL = { SIGINT: 2, SIGTRAP: 5, SIGABRT: 6, SIGSEGV: 11 };
const [OK, REFUSED, UNSUPPORTED] = ['OK', 'E01', ''];
const ANSWERS = new Map([
  ['qSupported', `PacketSize=${PACKET_BYTES.toString(16)};qXfer:features:read+`],
  // So that GDB lets the flight go on when it quits.
  ['qAttached', '1'],
]);

const hexWords = (words: readonly number[]): string =>
  words.flatMap((word) => [0, 8, 16, 24].map((bit) => hexByte((word >>> bit) & 0xff))).join('');

/**
 * Serves GDB for one chip. It blocks while the chip is stopped, so the whole world stands still, and
 * no history changes unless GDB writes. It first stops before the first instruction.
 */
export class GdbStub {
  private readonly core: Core;
  private readonly packets: GdbPackets;
  private readonly registers: readonly Register[];
  private readonly breakpoints = new Map<string, Unsubscribe>();
  private readonly endWatchOfDog: Unsubscribe;
  private signal = SIGNAL.SIGTRAP;
  /** True while GDB waits to hear of a stop. */
  private isAwaited = false;
  /** The instruction before which it last stood, and must not stop again. */
  private left = { cycles: -1, pc: 0 };
  private trouble: 'fault' | 'lock-up' | undefined;

  constructor(
    chip: Chip,
    link: GdbLink,
    private readonly kill: () => void,
  ) {
    const core = (this.core = chip.core);
    this.packets = new GdbPackets(link);
    this.registers = registersOf(core);
    this.endWatchOfDog = chip.bitten.subscribe(() => this.stop(SIGNAL.SIGABRT));
    core.hooks.setEverywhere(() => {
      core.hooks.poll = () => this.poll();
      this.stop(SIGNAL.SIGTRAP);
    });
  }

  /** The flight is over. */
  end(status: number): void {
    if (this.isAwaited) this.packets.send(`W${hexByte(status & 0xff)}`);
    this.detach();
  }

  /** A fault is pending here and not yet taken, so the PC is still at the instruction that made it. */
  private poll(): void {
    const { halt, nvic } = this.core;
    const before = this.trouble;
    const fault = nvic.pending.some(isFault) ? 'fault' : undefined;
    this.trouble = halt === 'locked-up' ? 'lock-up' : fault;
    if (this.trouble && this.trouble !== before) this.stop(SIGNAL.SIGSEGV);
    else if (this.packets.isCalling) this.stop(SIGNAL.SIGINT);
  }

  private arrive(): void {
    const { core, left } = this;
    if (core.cycles !== left.cycles || core.r[PC] !== left.pc) this.stop(SIGNAL.SIGTRAP);
  }

  private stop(signal: number): void {
    const { core, packets } = this;
    this.signal = signal;
    if (this.isAwaited) packets.send(`S${hexByte(signal)}`);
    this.isAwaited = false;
    let packet = packets.receive();
    for (
      ;
      packet !== undefined && !/^([csDk]$|[CS]\w\w$|vKill)/.test(packet);
      packet = packets.receive()
    )
      packets.send(this.answer(packet));
    this.left = { cycles: core.cycles, pc: wordOf(core.r, PC) };
    if (packet !== undefined && /^[cs]/i.test(packet)) {
      this.isAwaited = true;
      core.hooks.setEverywhere(/^s/i.test(packet) ? this.stepper() : undefined);
      return;
    }
    if (packet !== undefined && packet !== 'k') packets.send(OK);
    this.detach();
    if (packet !== undefined && packet !== 'D') this.kill();
  }

  /** Interrupts cannot be held back without changing the history, so a step runs through them. */
  private stepper(): () => void {
    const { active } = this.core.nvic;
    const depth = active.length;
    return () => {
      const entered = active[depth];
      if (entered === undefined || entered <= EXCEPTION.svCall) this.arrive();
    };
  }

  private detach(): void {
    const { hooks } = this.core;
    for (const remove of this.breakpoints.values()) remove();
    this.breakpoints.clear();
    hooks.setEverywhere(undefined);
    hooks.poll = undefined;
    this.endWatchOfDog();
    this.isAwaited = false;
  }

  private answer(packet: string): string {
    const { core, registers } = this;
    const fields = packet.slice(1).split(/[,:=]/);
    const [first = NaN, second = NaN] = fields.map((field) => parseInt(field, 16));
    const last = fields.at(-1) ?? '';
    const data = /^([\da-f]{2})+$/i.test(last) ? fromHex(last) : new Uint8Array();
    switch (packet.charAt(0)) {
      case '?':
        return `S${hexByte(this.signal)}`;
      case 'H':
        return OK;
      case 'g':
        return hexWords(registers.flatMap((register) => register.read()));
      case 'P':
        return this.setRegister(registers[first], data);
      case 'm':
        return peek(core, first, Math.min(second, PACKET_BYTES)).map(hexByte).join('') || REFUSED;
      case 'M':
        return this.setMemory(first, data.length === second ? data : undefined);
      case 'Z':
      case 'z':
        // The higher kinds are watchpoints.
        return first <= 1 ? this.setBreakpoint(packet, second) : UNSUPPORTED;
      default:
        return this.answerQuery(packet);
    }
  }

  private answerQuery(packet: string): string {
    const part = /^qXfer:features:read:target\.xml:([\da-f]+),([\da-f]+)$/.exec(packet);
    if (!part) return ANSWERS.get(packet.split(':')[0] ?? '') ?? UNSUPPORTED;
    const [start = 0, length = 0] = part.slice(1).map((field) => parseInt(field, 16));
    const rest = describeTarget(this.registers).slice(start);
    return rest.length > length ? `m${rest.slice(0, length)}` : `l${rest}`;
  }

  private setRegister(register: Register | undefined, data: Uint8Array): string {
    if (!register?.write || data.length !== 4 * register.read().length) return REFUSED;
    const view = new DataView(data.buffer, data.byteOffset);
    register.write(view.getInt32(0, true), view.getInt32(data.length - 4, true));
    return OK;
  }

  private setMemory(address: number, data: Uint8Array | undefined): string {
    const { bus } = this.core;
    if (!data || !(address >= 0) || data.some((_, at) => bus.offsetOf(address + at) < 0))
      return REFUSED;
    data.forEach((byte, at) => bus.poke(address + at, byte));
    return OK;
  }

  private setBreakpoint(packet: string, address: number): string {
    if (!(address >= 0)) return REFUSED;
    const key = packet.slice(1);
    this.breakpoints.get(key)?.();
    this.breakpoints.delete(key);
    if (packet.startsWith('Z'))
      this.breakpoints.set(
        key,
        this.core.hooks.add(address, () => this.arrive()),
      );
    return OK;
  }
}
