import { serialLink } from '../../flight/net/link.js';
import { UMBILICAL } from '../../flight/runtime/facilities.js';
import type { UmbilicalSpec } from '../../ground/links.js';
import { cobs } from '../../protocol/framing/cobs.js';
import type { PusProfile } from '../../protocol/pus/profile.js';
import { DEFAULT_TAILORING } from '../../protocol/pus/tailoring.js';
import { SerialLine } from '../../sim/buses/serial-line.js';
import { farEndOf } from '../mission.js';
import { contribute } from './contribution.js';
import type { NodePart } from './declaration.js';
import { device } from './device.js';

export const UMBILICAL_BAUD = 115_200;

export const umbilicalSpecOf = ({ tailoring }: PusProfile): UmbilicalSpec => ({
  framing: cobs,
  maxPacketBytes: tailoring.maxPacketBytes,
  baud: UMBILICAL_BAUD,
});

/** The UART to the ground, with packets in COBS frames. Every hub has one. */
export function umbilical(): NodePart {
  return {
    name: 'umbilical',
    design({ tailoring }) {
      const { maxPacketBytes } = { ...DEFAULT_TAILORING, ...tailoring };
      const line = device({
        kind: 'uart',
        simulate({ world, site, name, node }) {
          const about = 'The UART to the ground';
          const model = new SerialLine(world, { name, about, node, baud: UMBILICAL_BAUD });
          site.links.set(name, farEndOf(model, cobs, maxPacketBytes));
          return model;
        },
        open: (model, life) => model.port(life),
        leads: { signals: ['tx', 'rx'], plug: (model, life) => model.leads(life) },
        take(source, name) {
          const uart = source.serial(name, UMBILICAL_BAUD);
          return () => uart;
        },
      });
      return contribute({
        devices: { umbilical: line },
        boot(board, node) {
          const link = serialLink(board.umbilical, cobs, maxPacketBytes);
          node.addGroundLink(node.install(UMBILICAL, link));
        },
      });
    },
  };
}
