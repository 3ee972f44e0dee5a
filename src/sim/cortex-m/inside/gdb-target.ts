// A core's registers and memory, as GDB numbers and sees them.
import type { Core } from '../core.js';
import { ON_PROCESS_STACK } from '../special-registers.js';
import { IT_STATE, PC, readApsr, SP, wordOf, writeApsr } from '../state.js';

const THUMB = 1 << 24;
/** Of the system control block. No other register is shown, since reading one could change it. */
const SYSTEM_REGISTERS = {
  ...{ vtor: 0xe000_ed08, ccr: 0xe000_ed14, cfsr: 0xe000_ed28, hfsr: 0xe000_ed2c },
  ...{ mmfar: 0xe000_ed34, bfar: 0xe000_ed38, cpacr: 0xe000_ed88 },
  ...{ fpccr: 0xe000_ef34, fpcar: 0xe000_ef38 },
};
const SYSTEM_NAMES = Object.keys(SYSTEM_REGISTERS) as (keyof typeof SYSTEM_REGISTERS)[];

export interface Register {
  readonly feature: 'm-profile' | 'm-system' | 'vfp';
  readonly name: string;
  readonly type?: string;
  /** One word, or the low and the high. */
  read(): number[];
  /** Absent if it cannot be set. */
  write?(low: number, high: number): void;
}

function coreRegisters({ r, special }: Core): Register[] {
  const feature = 'm-profile';
  const names = [...Array.from({ length: 13 }, (_, index) => `r${index}`), 'sp', 'lr', 'pc'];
  const plain = names.map((name, index): Register => {
    const cells = { [SP]: -4, [PC]: -2 }[index] ?? -1;
    return {
      ...{ feature, name, type: { sp: 'data_ptr', pc: 'code_ptr' }[name] },
      read: () => [wordOf(r, index) & cells],
      write: (value) => (r[index] = value & cells),
    };
  });
  const xpsr: Register = {
    feature,
    name: 'xpsr',
    read() {
      const itState = wordOf(r, IT_STATE);
      const state =
        ((itState & 3) << 25) | ((itState >> 2) << 10) | (wordOf(r, PC) & 1 ? 0 : THUMB);
      return [readApsr(r) | state | special.exception];
    },
    write(value) {
      writeApsr(r, value);
      r[IT_STATE] = ((value >> 25) & 3) | ((value >> 8) & 0xfc);
    },
  };
  return [...plain, xpsr];
}

function systemRegisters({ r, special }: Core): Register[] {
  const feature = 'm-system';
  const stacks = ['msp', 'psp'].map((name): Register => {
    const isInUse = (): boolean =>
      (name === 'psp') === ((special.control & ON_PROCESS_STACK) !== 0);
    return {
      ...{ feature, name, type: 'data_ptr' },
      read: () => [isInUse() ? wordOf(r, SP) : special.otherSp],
      write: (value) => (isInUse() ? (r[SP] = value & -4) : (special.otherSp = value & -4)),
    };
  });
  const masks = (['primask', 'basepri', 'faultmask', 'control'] as const).map((name): Register => ({
    feature,
    name,
    read: () => [special[name]],
  }));
  return [...stacks, ...masks];
}

function floatRegisters({ fpu }: Core): Register[] {
  const feature = 'vfp';
  const pairs = Array.from({ length: 16 }, (_, index): Register => ({
    ...{ feature, name: `d${index}`, type: 'ieee_double' },
    read: () => [...fpu.registers.subarray(2 * index, 2 * index + 2)],
    write: (low, high) => fpu.registers.set([low, high], 2 * index),
  }));
  return [
    ...pairs,
    { feature, name: 'fpscr', read: () => [fpu.status], write: (value) => (fpu.status = value) },
  ];
}

/** In the order of their numbers. */
export const registersOf = (core: Core): Register[] =>
  [coreRegisters, systemRegisters, floatRegisters].flatMap((group) => group(core));

/** target.xml. */
export function describeTarget(registers: readonly Register[]): string {
  const features = [...new Set(registers.map(({ feature }) => feature))].map((feature) => {
    const own = registers
      .filter((register) => register.feature === feature)
      .map((each) => {
        const { name, type = 'int' } = each;
        return `<reg name="${name}" bitsize="${32 * each.read().length}" type="${type}"/>`;
      });
    return `<feature name="org.gnu.gdb.arm.${feature}">${own.join('')}</feature>`;
  });
  return `<?xml version="1.0"?><target><architecture>arm</architecture><osabi>none</osabi>${features.join('')}</target>`;
}

/** As many of those bytes as can be looked at. */
export function peek({ bus, exceptions }: Core, address: number, length: number): number[] {
  const bytes: number[] = [];
  for (let at = address; at < address + length; at++) {
    const name = SYSTEM_NAMES.find((each) => SYSTEM_REGISTERS[each] === at - (at % 4));
    const byte = name ? (exceptions[name] >>> (8 * (at % 4))) & 0xff : bus.u8[bus.offsetOf(at)];
    if (byte === undefined) break;
    bytes.push(byte);
  }
  return bytes;
}
