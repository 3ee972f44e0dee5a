import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { CHIPS } from '../../src/sim/cortex-m/chips.js';
import { PC } from '../../src/sim/cortex-m/state.js';
import { Trap } from '../../src/sim/cortex-m/trap.js';
import { binaryOf, CODE_AT, powerUp, SPIN } from './programs.js';

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

test.each(seeds(8))(
  'random code from seed %i has one history, skipping or not, in pieces or whole',
  (seed) => {
    const random = new Random(seed, 'code');
    const file = binaryOf(Array.from({ length: 1500 }, () => random.below(0x1_0000)));
    const [whole, inPieces] = [
      { skipsWaiting: false, pieces: ['0.1ms'] },
      { skipsWaiting: true, pieces: ['0.003ms', '0.06ms', '0.037ms'] },
    ].map(({ skipsWaiting, pieces }) => {
      const { chip, run } = powerUp(file, { skipsWaiting });
      const { core } = chip;
      const ends = [];
      run('0.001ms');
      // Such code soon locks up, so it is entered again and again, with addresses of RAM at hand.
      for (let entry = 0; entry < 300; entry++) {
        core.reset();
        core.r.fill(0x2000_4000, 0, 13);
        core.r[PC] = CODE_AT + 10 * entry;
        pieces.forEach(run);
        ends.push([core.cycles, ...core.r.subarray(0, 16)].join());
      }
      return { ends, bus: core.bus };
    });
    expect(inPieces.ends).toEqual(whole.ends);
    expect(Buffer.compare(inPieces.bus.u8, whole.bus.u8)).toBe(0);
  },
);

const withPeripherals = [...CHIPS.values()].filter(({ name }) => /f429|generic/.test(name));

test.each(withPeripherals.flatMap((spec) => seeds(6).map((seed) => [spec.name, seed, spec])))(
  'random values in the registers of %s, from seed %i, neither throw nor stop time',
  (name, seed, spec) => {
    const random = new Random(seed, 'registers');
    const { world, chip, run } = powerUp(binaryOf([SPIN]), { chip: name, seed });
    const { bus } = chip.core;
    const modelled = Object.entries(spec.peripherals).filter(([, { model }]) => model);
    const values = [
      () => random.word(),
      () => random.below(8),
      () => 1 << random.below(32),
      () => -1,
    ];
    for (let round = 0; round < 150; round++) {
      run('0.05ms');
      // It is in reset.
      if (chip.core.halt === 'stopped') run('21ms');
      const [peripheral, { address }] = random.pick(modelled);
      if (chip.net(`${peripheral}_CLOCK`).value === 0) chip.net(`${peripheral}_CLOCK`).set(16e6);
      for (let access = 0; access < 40 && chip.core.halt !== 'stopped'; access++) {
        const at = (address + 4 * random.below(random.pick([4, 16, 200]))) | 0;
        try {
          if (random.chance(0.25)) bus.read(at, 4);
          else bus.write(at, 4, random.pick(values)() | 0);
        } catch (error) {
          if (!(error instanceof Trap)) throw error;
        }
      }
    }
    run('25ms');
    expect(Number.isInteger(chip.core.cycles)).toBe(true);
    if (chip.core.halt !== 'stopped')
      expect(Math.abs(chip.clock.now - world.now)).toBeLessThan(1000);
  },
);
