// The core's own registers, from 0xE0000000: NVIC, SysTick, system control, MPU, FPU and cycle counter.
import type { Core } from './core.js';
import { MPU_REGIONS } from './mpu.js';
import { holding, type Register, RegisterBlock } from './register-block.js';
import { FPU_READY } from './state.js';
import { SysTick } from './systick.js';
import { EXCEPTION, FIRST_INTERRUPT } from './trap.js';

type Table = Record<number, Register>;

const SYSTEM_SPACE = { address: 0xe000_0000, sizeBytes: 0x1_0000 };
/** Revision r0p1, as in the STM32F4. */
const CPUID = 0x410f_c241;
const AIRCR_KEY = 0x05fa;
const { nmi, memManage, busFault, usageFault, svCall, debugMonitor, pendSv, sysTick } = EXCEPTION;
/** The bits of SHCSR, by exception. */
const ACTIVE_BITS = new Map<number, number>([
  [memManage, 0],
  [busFault, 1],
  [usageFault, 3],
  [svCall, 7],
  [pendSv, 10],
  [sysTick, 11],
]);
const PENDING_BITS = new Map<number, number>([
  [usageFault, 12],
  [memManage, 13],
  [busFault, 14],
  [svCall, 15],
]);
const ENABLE_BITS = new Map<number, number>([
  [memManage, 16],
  [busFault, 17],
  [usageFault, 18],
]);
const HAS_PRIORITY: readonly number[] = [
  memManage,
  busFault,
  usageFault,
  svCall,
  debugMonitor,
  pendSv,
  sysTick,
];

const bitsOf = (
  places: ReadonlyMap<number, number>,
  isSet: (exception: number) => boolean,
): number =>
  [...places].reduce((bits, [exception, bit]) => bits | (Number(isSet(exception)) << bit), 0);

function interruptRegisters({ nvic }: Core): Table {
  const table: Table = {
    0xe004: { read: () => Math.ceil(nvic.interrupts / 32) - 1 },
    0xef00: {
      write: (value) =>
        value < nvic.interrupts ? nvic.setPending(FIRST_INTERRUPT + value, true) : undefined,
    },
  };
  const exists = (exception: number): boolean =>
    exception < FIRST_INTERRUPT
      ? HAS_PRIORITY.includes(exception)
      : exception < FIRST_INTERRUPT + nvic.interrupts;
  for (let word = 0; word < 8; word++) {
    const places = new Map(
      Array.from(
        { length: 32 },
        (_, bit) => [FIRST_INTERRUPT + 32 * word + bit, bit] as const,
      ).filter(([each]) => exists(each)),
    );
    const bank = (
      isSet: (exception: number) => boolean,
      change?: (exception: number) => void,
    ): Register => ({
      read: () => bitsOf(places, isSet),
      write(value) {
        for (const [exception, bit] of places) if ((value >> bit) & 1) change?.(exception);
      },
    });
    const isEnabled = (exception: number): boolean => nvic.isEnabled[exception] === 1;
    const isPending = (exception: number): boolean => nvic.pending.includes(exception);
    table[0xe100 + 4 * word] = bank(isEnabled, (each) => (nvic.isEnabled[each] = 1));
    table[0xe180 + 4 * word] = bank(isEnabled, (each) => (nvic.isEnabled[each] = 0));
    table[0xe200 + 4 * word] = bank(isPending, (each) => nvic.setPending(each, true));
    table[0xe280 + 4 * word] = bank(isPending, (each) => nvic.setPending(each, false));
    table[0xe300 + 4 * word] = bank((each) => nvic.active.includes(each));
  }
  for (let first: number = memManage; first < 256; first += 4) {
    const four = [0, 1, 2, 3].map((byte) => first + byte).filter(exists);
    table[first < FIRST_INTERRUPT ? 0xed14 + first : 0xe400 + first - FIRST_INTERRUPT] = holding(
      () =>
        four.reduce(
          (word, each) => word | ((nvic.priorities[each] ?? 0) << (8 * (each - first))),
          0,
        ),
      (word) =>
        four.forEach(
          (each) => (nvic.priorities[each] = (word >> (8 * (each - first))) & nvic.priorityMask),
        ),
    );
  }
  return table;
}

function controlRegisters(core: Core, onResetRequest: () => void): Table {
  const { nvic, exceptions: block } = core;
  const isPending = (exception: number): boolean => nvic.pending.includes(exception);
  const kept = (
    name: 'vtor' | 'ccr' | 'mmfar' | 'bfar' | 'cpacr' | 'fpccr' | 'fpcar' | 'fpdscr',
    writable = -1,
  ): Register =>
    holding(
      () => block[name],
      (value) => {
        block[name] = value;
        core.r[FPU_READY] = 0;
      },
      writable,
    );
  return {
    0xed00: { read: () => CPUID },
    0xed04: {
      read: () =>
        bitsOf(
          new Map([
            [nmi, 31],
            [pendSv, 28],
            [sysTick, 26],
          ]),
          isPending,
        ) |
        (Number(nvic.pending.some((each) => each >= FIRST_INTERRUPT)) << 22) |
        (nvic.next << 12) |
        (Number(nvic.active.length <= 1) << 11) |
        core.exception,
      write(value) {
        if (value & (1 << 31)) nvic.setPending(nmi, true);
        if (value & (3 << 27)) nvic.setPending(pendSv, (value & (1 << 28)) !== 0);
        if (value & (3 << 25)) nvic.setPending(sysTick, (value & (1 << 26)) !== 0);
      },
    },
    0xed08: kept('vtor', -128),
    0xed0c: {
      read: () => 0xfa05_0000 | (nvic.group << 8),
      write(value) {
        if (value >>> 16 !== AIRCR_KEY) return;
        nvic.group = (value >> 8) & 7;
        if (value & 4) onResetRequest();
      },
    },
    0xed14: kept('ccr', 0x31b),
    0xed24: holding(
      () =>
        bitsOf(ACTIVE_BITS, (each) => nvic.active.includes(each)) |
        bitsOf(PENDING_BITS, isPending) |
        bitsOf(ENABLE_BITS, (each) => nvic.isEnabled[each] === 1),
      (value) => {
        for (const [each, bit] of ENABLE_BITS) nvic.isEnabled[each] = (value >> bit) & 1;
        for (const [each, bit] of PENDING_BITS) nvic.setPending(each, ((value >> bit) & 1) === 1);
      },
    ),
    0xed28: { read: () => block.cfsr, write: (value) => (block.cfsr &= ~value) },
    0xed2c: { read: () => block.hfsr, write: (value) => (block.hfsr &= ~value) },
    0xed34: kept('mmfar'),
    0xed38: kept('bfar'),
    0xed88: kept('cpacr', 0xf0_0000),
    0xef34: kept('fpccr', 0xc000_0001),
    0xef38: kept('fpcar', -8),
    0xef3c: kept('fpdscr', 0x7c0_0000),
    0xef40: { read: () => 0x1011_0021 },
    0xef44: { read: () => 0x1100_0011 },
  };
}

function protectionRegisters({ bus }: Core): Table {
  const { mpu } = bus;
  const changing = (read: () => number, write: (value: number) => void): Register =>
    holding(read, (value) => {
      write(value);
      bus.closePages();
    });
  const base = changing(
    () => (mpu.bases[mpu.selected] ?? 0) | mpu.selected,
    (value) => {
      if (value & 16) mpu.selected = value & (MPU_REGIONS - 1);
      mpu.bases[mpu.selected] = value & -32;
    },
  );
  const attributes = changing(
    () => mpu.attributes[mpu.selected] ?? 0,
    (value) => (mpu.attributes[mpu.selected] = value & 0x173f_ff3f),
  );
  const table: Table = {
    0xed90: { read: () => MPU_REGIONS << 8 },
    0xed94: changing(
      () => mpu.control,
      (value) => (mpu.control = value & 7),
    ),
    0xed98: holding(
      () => mpu.selected,
      (value) => (mpu.selected = value),
      MPU_REGIONS - 1,
    ),
  };
  for (let alias = 0; alias < 4; alias++)
    [table[0xed9c + 8 * alias], table[0xeda0 + 8 * alias]] = [base, attributes];
  return table;
}

export class SystemControl {
  private readonly sysTick: SysTick;
  /** DEMCR, DWT_CTRL and SCR. The cycle counter was `counted` at the cycle `countedAt`. */
  private readonly held = { demcr: 0, dwt: 0, scr: 0, counted: 0, countedAt: 0 };

  /** `onUnmodelled` is told the address of each access that meets no register. */
  constructor(
    private readonly core: Core,
    {
      onUnmodelled,
      onResetRequest,
    }: { onUnmodelled: (address: number) => void; onResetRequest: () => void },
  ) {
    this.sysTick = new SysTick(core);
    const table = {
      ...interruptRegisters(core),
      ...controlRegisters(core, onResetRequest),
      ...protectionRegisters(core),
      ...this.timerRegisters(),
    };
    const { address, sizeBytes } = SYSTEM_SPACE;
    const block = new RegisterBlock(sizeBytes, table, (offset) => onUnmodelled(address + offset));
    core.bus.attach(address, {
      sizeBytes,
      read: (offset) => block.read(offset),
      isSteady: (offset) => block.isSteady(offset),
      write(offset, bytes, value) {
        // Nearly any of these may let an exception in, or change what code may do.
        core.lookUp();
        return block.write(offset, bytes, value);
      },
    });
  }

  reset(): void {
    this.sysTick.reset();
    this.held.scr = 0;
  }

  private get cycleCount(): number {
    const { demcr, dwt, counted, countedAt } = this.held;
    return (counted + ((demcr >> 24) & dwt & 1 ? this.core.cycles - countedAt : 0)) | 0;
  }

  private timerRegisters(): Table {
    const { core, held, sysTick: timer } = this;
    const setCount = (count: number): void =>
      void Object.assign(held, { counted: count, countedAt: core.cycles });
    const switching = (name: 'demcr' | 'dwt'): Register =>
      holding(
        () => held[name],
        (value) => {
          setCount(this.cycleCount);
          held[name] = value;
        },
      );
    return {
      0x1000: switching('dwt'),
      0x1004: { ...holding(() => this.cycleCount, setCount), isSteady: false },
      0xe010: {
        read: () => timer.readControl(),
        write: (value) => timer.writeControl(value),
        isSteady: () => !timer.hasCounted,
      },
      0xe014: holding(
        () => timer.reload,
        (value) => (timer.reload = value),
      ),
      0xe018: { read: () => timer.current, write: () => timer.clear(), isSteady: false },
      0xed10: holding(
        () => held.scr,
        (value) => {
          held.scr = value;
          core.sleepsOnExit = (value & 2) !== 0;
          core.sleepsDeeply = (value & 4) !== 0;
          core.wakesOnPending = (value & 16) !== 0;
        },
        0x16,
      ),
      // No debugger is attached, and no trace port is enabled.
      0x0e00: {},
      0x0e80: {},
      0xedf0: {},
      0xedfc: switching('demcr'),
    };
  }
}
