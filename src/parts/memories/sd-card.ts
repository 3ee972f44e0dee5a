import { InputError, within } from '../../core/errors.js';
import type { Memory } from '../../hal/memory.js';
import { checkFolders } from '../../sim/memories/fat.js';
import { blockCard } from '../../sim/memories/models.js';
import { SD_SIGNALS, SdCard } from '../../sim/memories/sd-card.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import { checkOptions, FLAG, listOf, NUMBER, TEXT } from '../../spacecraft/declaration/rules.js';
import { NAMING, type Naming } from '../buses/ports.js';
import { checkCount } from '../ranges.js';

export interface SdCardOptions extends Naming {
  /** From 64 to 4096. 1024 unless given. */
  readonly sizeMib?: number;
  /** A switch of its node. The node's own supply, unless given. */
  readonly supply?: string;
  /** False for one that starts erased. Others start with FAT32, as a bought one does. */
  readonly isFormatted?: boolean;
  /** Made in its root before launch, such as `LOGS`. */
  readonly folders?: readonly string[];
}

/** An SDHC card. A chip's pins are wired to its `ck`, `cmd` and `d0` to `d3`. TypeScript gets its bare sectors. */
export function sdCard(options: SdCardOptions = {}): Device<Memory, SdCard> {
  checkOptions('sdCard', options, {
    ...NAMING,
    sizeMib: NUMBER,
    supply: TEXT,
    isFormatted: FLAG,
    folders: listOf(TEXT),
  });
  const { name, about = 'An SD card', sizeMib = 1024, supply, isFormatted = true } = options;
  const model = blockCard({ sizeBytes: checkCount('sizeMib', sizeMib, 64, 4096) * 2 ** 20 });
  const { folders = isFormatted ? [] : undefined } = options;
  within('sdCard(): folders', () => {
    if (folders && !isFormatted) throw new InputError('a card that is not formatted has none');
    checkFolders(folders ?? []);
  });
  return {
    kind: 'memory',
    name,
    wire: () => ({ supply }),
    simulate: ({ world, name, node, wiring }) =>
      new SdCard(world, {
        ...{ name, about, node, model, folders },
        supply: supply === undefined ? undefined : wiring.supply(),
      }),
    open: (card, life) => card.port(life),
    leads: { signals: SD_SIGNALS, plug: (card, life) => card.leads(life) },
    take(source, name) {
      const port = source.memory(name, model);
      return () => port;
    },
  };
}
