import { partitions, slotsIn } from '../../../flight/index.js';
import { manifestOf, packImage } from '../../../protocol/index.js';
import { type Cells, complete, memoryPort } from '../../../sim/index.js';
import { FIRMWARE_PAGE_BYTES } from './commands/firmware.js';
import { INTERNAL_FLASH } from './flight/board.js';
import { firmwareContract } from './flight/firmware.js';

const SOURCE = "export const answer = (text) => `the launch firmware does not know '${text}'`;";

/** Programs both slots of a processor, as is done before launch. Slot A is the one that runs. */
export function loadLaunchImage(flash: Cells): void {
  const image = packImage({ ...firmwareContract, version: '1.0.0', source: SOURCE });
  const manifest = manifestOf(image, FIRMWARE_PAGE_BYTES);
  for (const slot of slotsIn(partitions(memoryPort(flash), INTERNAL_FLASH).slots)) {
    const generation = slot.name === 'a' ? 2 : 1;
    complete(slot.open(manifest, generation));
    complete(slot.write(0, 0, image));
    complete(slot.mark('ready'));
    complete(slot.mark('confirmed'));
  }
}
