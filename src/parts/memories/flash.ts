import { serveFileTransfer } from '../../flight/pus/services/file-transfer.js';
import { serveFiles } from '../../flight/pus/services/st23-files.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import { FILES } from '../../flight/runtime/facilities.js';
import { FileStore } from '../../flight/storage/file-store.js';
import type { Memory } from '../../hal/memory.js';
import { fileTransferService } from '../../protocol/pus/services/file-transfer.js';
import { fileService } from '../../protocol/pus/services/st23-files.js';
import { norFlash } from '../../sim/memories/models.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { health, showAnswering } from '../../flight/runtime/entries.js';
import { SELF_TESTS } from '../../flight/runtime/facilities.js';
import { checkCount } from '../ranges.js';
import { memory } from './devices.js';
import { FRAM, fram } from './fram.js';
import { BootMistake } from '../../flight/runtime/boot-mistake.js';
import { checkOptions, NUMBER } from '../../spacecraft/declaration/rules.js';

const MIB = 2 ** 20;

export const FLASH: Facility<Memory> = { name: 'the flash' };

/** A NOR flash: 16 MiB unless given. */
export function flash(options: { readonly sizeMib?: number } = {}): NodePart {
  checkOptions('flash', options, { sizeMib: NUMBER });
  const { sizeMib = 16 } = options;
  const model = norFlash({ sizeBytes: checkCount('sizeMib', sizeMib, 1, 256) * MIB });
  return {
    name: 'flash',
    isPerNode: true,
    needs: [fram()],
    design: ({ name }) =>
      contribute({
        devices: {
          flash: memory(model, { name: `${name}-flash`, about: `${sizeMib} MiB of NOR flash` }),
        },
        dictionary: {
          parameters: { flashStatus: { type: health, about: 'Whether the node’s flash answers' } },
        },
        boot({ flash: chip }, node) {
          node.install(FLASH, chip);
          showAnswering(node.parameters.flashStatus, () => chip.isPresent());
          node.find(SELF_TESTS)?.push(() => chip.isPresent());
        },
        monitors: ['flashStatus,,5 s,2,ok,memoryFailed,'],
        fmea: [
          `The flash of ${name} dies,${name}-flash.dead,15 s,20 s,${name}.flashStatus = silent`,
        ],
      }),
  };
}

/** A whole flash as a file store, with ST[23] and file transfer: for a payload's data. */
export function files(options?: { readonly sizeMib?: number }): NodePart {
  checkOptions('files', options, { sizeMib: NUMBER });
  return {
    name: 'files',
    isPerNode: true,
    needs: [flash(options)],
    design: () => ({
      services: [fileService, fileTransferService],
      boot(_, node) {
        const { sizeBytes } = node.use(FLASH);
        if (options?.sizeMib !== undefined && options.sizeMib * MIB !== sizeBytes)
          throw new BootMistake('files() and flash() give two sizes for one flash');
        const store = new FileStore(node.use(FLASH), { onDamage: node.use(FRAM).onDamage });
        node.install(FILES, store);
        node.serve(() => [serveFiles(store), serveFileTransfer(store)]);
      },
    }),
  };
}
