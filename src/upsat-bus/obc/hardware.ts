import type { Uart } from '../../hal/ports.js';
import type { Computer } from '../../sim/computer.js';
import { Microcontroller } from '../../sim/cortex-m/microcontroller.js';
import type { Life } from '../../sim/life.js';
import { addCard, addPayloads } from '../data/hardware.js';
import { addComputer, type Lines, type UpsatPlatform } from '../platform.js';
import { bootObc } from './flight/boot.js';
import { CARD_FOLDERS, OBC_BOARD, obcLeads } from './real-board.js';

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

/** It runs our flight code, or on UPSat's own board the firmware that the setup gives it. */
export function addObc({ world, setup, space, rails, lines }: UpsatPlatform): Computer {
  const image = setup.firmware?.get(node);
  const card = addCard(world, rails.obc, image && CARD_FOLDERS);
  const payloads = addPayloads(world, space, rails);
  const about = 'The on-board computer, which routes';
  const common = { name: node, about, supply: rails.obc, watts: BOARD_WATTS };
  if (image) {
    return new Microcontroller(world, {
      ...{ ...common, ...OBC_BOARD, image, skipsWaiting: setup.skipsWaiting },
      plug: (life) => obcLeads({ lines, card, payloads }, life),
    });
  }
  return addComputer(world, {
    ...common,
    boot(board, life) {
      const ports = { ...obcUarts(lines, life), ...card.ports(life), ...payloads.ports(life) };
      bootObc({ ...board, ...ports }, setup.policyOf(node));
    },
  });
}
