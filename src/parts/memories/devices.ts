import { within } from '../../core/errors.js';
import type { Memory } from '../../hal/memory.js';
import type { Sandbox } from '../../hal/sandbox.js';
import { simulatedSandbox } from '../../host/sandbox.js';
import { MemoryChip } from '../../sim/memories/chip.js';
import type { MemoryModel } from '../../sim/memories/models.js';
import type { World } from '../../sim/world.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import { NAMING, type Naming } from '../buses/ports.js';
import { checkOptions, madeBy } from '../../spacecraft/declaration/rules.js';

/** A chip of one of the models `norFlash()`, `fram()` or `blockCard()` of `flatsat/sim`. */
export function memory(model: MemoryModel, options: Naming = {}): Device<Memory, MemoryChip> {
  within('memory()', () => madeBy('a model, such as norFlash()', 'sizeBytes')(model));
  checkOptions('memory', options, NAMING);
  const { name, about = 'A memory' } = options;
  return {
    kind: 'memory',
    name,
    simulate: ({ world, name, node }) => new MemoryChip(world, { name, about, node, model }),
    open: (chip, life) => chip.port(life),
    take(source, name) {
      const port = source.memory(name, model);
      return () => port;
    },
  };
}

/** Runs OBCPs and firmware images. It costs nothing until one is loaded. */
export function sandbox(): Device<Sandbox, { world: World; node: string }> {
  return {
    kind: 'setting',
    simulate: ({ world, profile }) => ({ world, node: profile.dictionary.name }),
    open: ({ world, node }, life) => simulatedSandbox(world, node, life),
    take(source) {
      const port = source.sandbox();
      return () => port;
    },
  };
}
