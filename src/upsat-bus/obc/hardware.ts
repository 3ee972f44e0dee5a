import type { Uart } from '../../hal/ports.js';
import type { Life } from '../../sim/life.js';
import type { Processor } from '../../sim/processor.js';
import { addCard, addPayloads } from '../data/hardware.js';
import { addComputer, type Lines, type UpsatPlatform } from '../platform.js';
import { bootObc } from './flight/boot.js';

const node = 'obc';
const BOARD_WATTS = 0.3;

export function obcUarts(lines: Lines, life: Life): Record<keyof Lines, Uart> {
  return {
    eps: lines.eps.port(life),
    adcs: lines.adcs.port(life),
    comms: lines.comms.port(life),
    umbilical: lines.umbilical.port(life),
  };
}

export function addObc({ world, setup, space, rails, lines }: UpsatPlatform): Processor {
  const card = addCard(world, rails.obc);
  const payloads = addPayloads(world, space, rails);
  return addComputer(world, {
    name: node,
    about: 'The on-board computer, which routes',
    supply: rails.obc,
    watts: BOARD_WATTS,
    boot(board, life) {
      const ports = { ...obcUarts(lines, life), ...card.ports(life), ...payloads.ports(life) };
      bootObc({ ...board, ...ports }, setup.policyOf(node));
    },
  });
}
