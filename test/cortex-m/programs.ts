import { toMicroseconds } from '../../src/core/time.js';
import { CHIPS } from '../../src/sim/cortex-m/chips.js';
import { readProgram } from '../../src/sim/cortex-m/image.js';
import { Microcontroller } from '../../src/sim/cortex-m/microcontroller.js';
import { World } from '../../src/sim/world.js';
import { DEFAULT_START } from '../../src/spacecraft/simulation.js';

export const CODE_AT = 0x200;
export const SPIN = 0xe7fe;

/** A bare binary in which the reset and every exception lead to `code`, which is halfwords. */
export function binaryOf(code, { stack = 0x2000_1000 } = {}) {
  const vectors = new Uint32Array(CODE_AT / 4).fill(CODE_AT + 1);
  vectors[0] = stack;
  return Buffer.concat([
    new Uint8Array(vectors.buffer),
    new Uint8Array(Uint16Array.from(code).buffer),
  ]);
}

export function powerUp(file, { chip: name = 'stm32f405', seed = 1, ...options } = {}) {
  const world = new World(seed, DEFAULT_START);
  const spec = CHIPS.get(name);
  const crystals = spec.crystals && { HSE: 8e6, LSE: 32_768 };
  const { chip } = new Microcontroller(world, {
    name: 'obc',
    about: '',
    chip: spec,
    image: readProgram(file),
    crystals,
    ...options,
  });
  return {
    world,
    chip,
    run: (duration) => world.timeline.runUntil(world.now + toMicroseconds(duration)),
  };
}
