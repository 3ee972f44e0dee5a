import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toMicroseconds } from '../../../src/core/time.js';
import { CHIPS } from '../../../src/sim/cortex-m/chips.js';
import { readProgram } from '../../../src/sim/cortex-m/image.js';
import { Microcontroller } from '../../../src/sim/cortex-m/microcontroller.js';
import { World } from '../../../src/sim/world.js';
import { DEFAULT_START } from '../../../src/spacecraft/simulation.js';
import { temporaryFolder } from '../../support/cli.js';
import { build, programPath } from './tools.js';

/** A program of programs/stm32f4, linked for the F405. */
export const forF405 = (name, ...flags) =>
  build(
    programPath(`stm32f4/${name}`),
    join(temporaryFolder(), 'program.elf'),
    '-O2',
    '-Wl,--defsym=FLASH_START=0x08000000,--defsym=RAM_BYTES=0x20000',
    ...flags,
  );

/** One chip, named `obc`. `wire` builds what is around it, and returns what gives the pins their leads. */
export function onABench(
  file,
  {
    chip: name = 'stm32f405',
    wire = undefined,
    world = new World(1, DEFAULT_START),
    ...options
  } = {},
) {
  const computer = new Microcontroller(world, {
    ...{
      name: 'obc',
      about: 'Under test',
      chip: CHIPS.get(name),
      image: options.image ?? readProgram(readFileSync(file)),
    },
    ...{
      crystals: name.startsWith('stm32') ? { HSE: 8e6, LSE: 32_768 } : {},
      plug: wire?.(world),
      ...options,
    },
  });
  const { chip } = computer;
  const [pieces, resets] = [[], []];
  chip.output.subscribe((bytes) => pieces.push(bytes));
  world.resets.subscribe((reset) => resets.push(reset));
  return {
    ...{ world, computer, chip, resets },
    run: (duration) => world.timeline.runUntil(world.now + toMicroseconds(duration)),
    inject: (fault) => world.faults.inject(world.faults.parse(fault)),
    printed: () => Buffer.concat(pieces),
    lines: () => String(Buffer.concat(pieces)).trimEnd().split('\n'),
  };
}
