import { bounded, enumeration, named, noted, u8, u16, u32 } from '../../core/layout/index.js';
import type { EnumerationLayout, IntegerLayout } from '../../core/layout/index.js';
import { Timer } from '../../core/timeline.js';
import type { Part } from '../part.js';
import type { World } from '../world.js';
import type { MemorySpec } from './bus.js';
import type { Chip } from './chip.js';
import { hex } from './image.js';
import { PC, SP, wordOf } from './state.js';
import { EXCEPTION } from './trap.js';

const REGISTERS = [...Array.from({ length: 13 }, (_, index) => `r${index}`), 'sp', 'lr', 'pc'];
const BIT = noted(bounded(u8, { min: 0, max: 31 }), { default: '0' });

const choiceOf = (labels: readonly string[]): EnumerationLayout =>
  enumeration(u8, Object.fromEntries(labels.map((label, code) => [label, code])));

/** An address in a memory, or the name of what the program has there. */
function addressIn({ addresses, sizeBytes, kind }: MemorySpec, { image }: Chip): IntegerLayout {
  const min = addresses.at(-1) ?? 0;
  const symbols = image.symbols.filter(
    ({ address, isFunction }) =>
      address >= min && address < min + sizeBytes && isFunction === (kind === 'flash'),
  );
  const names = new Map(symbols.map(({ name, address }) => [name, address]));
  return noted(
    named(bounded(u32, { min, max: min + sizeBytes - 1 }), names),
    `From ${hex(min)}, or a symbol`,
  );
}

function addUpsets(part: Part, chip: Chip): void {
  const { r, bus } = chip.core;
  part.addFault('register-upset', {
    about: 'An SEU flips one bit of a register of the core',
    kind: 'upset',
    args: { register: noted(choiceOf(REGISTERS), { default: 'r0' }), bit: BIT },
    typical: { register: 'pc', bit: '20' },
    momentary: true,
    onStart({ register, bit }) {
      const index = REGISTERS.indexOf(register);
      // The core has no cells for the low bits of these.
      const cells = { [SP]: -4, [PC]: -2 }[index] ?? -1;
      if (index === SP) chip.core.special.stacks.abandon();
      r[index] = wordOf(r, index) ^ ((1 << bit) & cells);
    },
  });
  for (const memory of chip.spec.memories) {
    part.addFault(`${memory.name}-upset`, {
      about: `An SEU flips one bit of ${memory.name}, counted from the lowest at that address`,
      kind: 'upset',
      args: { address: addressIn(memory, chip), bit: BIT },
      momentary: true,
      onStart({ address, bit }) {
        const at = address + (bit >> 3);
        bus.poke(at, (bus.u8[bus.offsetOf(at)] ?? 0) ^ (1 << (bit & 7)));
      },
    });
  }
}

/** Each is done to the core, and what follows is up to the firmware. */
function addCrashes(part: Part, chip: Chip): void {
  const { core } = chip;
  const crash = { kind: 'reset', momentary: true } as const;
  part.addFault('hard-fault', {
    about: 'The core takes a HardFault',
    ...crash,
    onStart: () => core.nvic.setPending(EXCEPTION.hardFault, true),
  });
  part.addFault('stack-overflow', {
    about: 'The stack in use runs off the bottom of its memory',
    ...crash,
    onStart() {
      const starts = chip.spec.memories.flatMap(({ addresses }) => addresses);
      core.special.stacks.abandon();
      core.r[SP] = Math.max(...starts.filter((start) => start < wordOf(core.r, SP) >>> 0), 0);
    },
  });
  const dip = new Timer(() => chip.resetChip('brown-out', 'its supply dips'));
  chip.starting.subscribe(() => core.setAlarm(dip, Infinity));
  part.addFault('brown-out', {
    about: 'The supply dips: the chip resets, its RAM holds, and a write to flash is torn',
    kind: 'power-cut',
    args: {
      cycles: noted(bounded(u16, { min: 0, max: 1000 }), {
        about: 'How much later, so that it can strike any instruction',
        default: '0',
      }),
    },
    momentary: true,
    onStart: ({ cycles }) => core.setAlarm(dip, core.cycles + cycles),
  });
}

function addCrystals(part: Part, chip: Chip, crystals: Readonly<Record<string, number>>): void {
  for (const [name, hz] of Object.entries(crystals)) {
    const update = (): void => chip.net(name).set(stuck.active ? 0 : hz);
    const stuck = part.addFault(`${name.toLowerCase()}-stuck`, {
      about: `The crystal ${name} stops, and does not start`,
      onStart: update,
      onEnd: update,
    });
    chip.starting.subscribe(update);
  }
}

/** The ways in which a chip fails, beside those of every computer. */
export function addChipFaults(
  world: World,
  part: Part,
  chip: Chip,
  crystals: Readonly<Record<string, number>>,
): { endHangOf(peripheral: string): void } {
  addCrashes(part, chip);
  addUpsets(part, chip);
  addCrystals(part, chip, crystals);
  const working = Object.entries(chip.spec.peripherals).flatMap(
    ([name, { model, interrupts, isGated }]) =>
      model && interrupts && isGated === true ? name : [],
  );
  if (working.length === 0) return { endHangOf: () => undefined };
  const update = (): void => {
    for (const [name, slot] of chip.slots) slot.isHung = name === hang.active?.peripheral;
  };
  const hang = part.addFault('peripheral-hang', {
    about: 'One peripheral stops in the middle of its work, until it or the chip is reset',
    kind: 'hang',
    args: { peripheral: choiceOf(working) },
    until: 'reset',
    onStart: update,
    onEnd: update,
  });
  return {
    endHangOf(peripheral) {
      if (hang.active?.peripheral === peripheral) chip.outside(() => world.faults.end(hang));
    },
  };
}
