import { InputError, lookUp, within } from '../core/errors.js';
import type { ProgramImage } from '../sim/cortex-m/image.js';
import { checkFit } from '../sim/cortex-m/programmer.js';
import type { Mission } from './mission.js';

/** The same satellite, with other programs in some of its chips. `images` is by node. */
export function withFirmware(
  mission: Mission,
  images: Readonly<Record<string, ProgramImage>>,
): Mission {
  const chips = new Map(
    Object.entries(mission.chips ?? {}).map(([node, chip]) => [node, { node, chip }]),
  );
  if (chips.size === 0)
    throw new InputError(`no node of ${mission.name} has a chip to run firmware`);
  const firmware = new Map(
    Object.entries(images).map(([given, image]) => {
      const { node, chip } = lookUp('node with a chip', given, chips);
      within(node, () => checkFit(chip, image));
      return [node, image];
    }),
  );
  return {
    ...mission,
    firmwareNodes: [...new Set([...(mission.firmwareNodes ?? []), ...firmware.keys()])],
    original: mission.original ?? mission,
    build: (world, setup) => mission.build(world, { ...setup, firmware }),
  };
}
