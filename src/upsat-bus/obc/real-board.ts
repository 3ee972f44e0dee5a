// UPSat's own OBC board, as its published firmware sets it up.
import { lookUp } from '../../core/errors.js';
import { CHIPS } from '../../sim/cortex-m/chips.js';
import type { ChipBoard } from '../../sim/cortex-m/microcontroller.js';
import type { Lead } from '../../sim/lead.js';
import type { Life } from '../../sim/life.js';
import type { CardHardware, PayloadHardware } from '../data/hardware.js';
import type { Lines } from '../platform.js';

export const OBC_BOARD: ChipBoard = {
  chip: lookUp('chip', 'stm32f405', CHIPS),
  crystals: { HSE: 12e6, LSE: 32_768 },
  hasCoinCell: true,
};

/** The firmware makes them only when it is told to format its card, which is done before launch. */
export const CARD_FOLDERS = [
  ...['SU_LOG', 'WOD_LOG', 'EXT_WOD', 'EV_LOG', 'FOTOS', 'SCHS'],
  ...[1, 2, 3, 4, 5, 6, 7].map((slot) => `SU_SCR_${slot}`),
];

type Leads = Record<string, Lead>;

interface Around {
  readonly lines: Lines;
  readonly card: CardHardware;
  readonly payloads: PayloadHardware;
}

/** Its three SPI buses are left open, since the firmware sends nothing on them. */
export function obcLeads({ lines, card, payloads }: Around, life: Life): Leads {
  const uart = (to: Pick<Lines['eps'], 'leads'>, txPin: string, rxPin: string): Leads => {
    const { tx, rx } = to.leads(life);
    return { [txPin]: tx, [rxPin]: rx };
  };
  const { d0, d1, d2, d3, ck, cmd } = card.card.leads(life);
  return {
    ...uart(lines.eps, 'PA9', 'PA10'),
    ...uart(payloads.probe, 'PA2', 'PA3'),
    ...uart(lines.umbilical, 'PB10', 'PB11'),
    ...uart(lines.comms, 'PA0', 'PA1'),
    ...uart(lines.adcs, 'PC6', 'PC7'),
    ...{ PC8: d0, PC9: d1, PC10: d2, PC11: d3, PC12: ck, PD2: cmd },
    PA12: card.supply.leads(life).off,
    PB8: payloads.cameraSupply.leads(life).off,
  };
}
