import type { MissionLinks } from '../ground/links.js';
import { ModemTerminal } from '../ground/radio/modem-terminal.js';
import { type RadioSecurity, RadioTerminal } from '../ground/radio/terminal.js';
import { World } from '../sim/world.js';
import type { Mission, Spacecraft } from './mission.js';
import { DEFAULT_START } from './simulation.js';

/** For a mission that does not state its links: it is built, never run, and looked at. */
export function learnLinks(mission: Mission): MissionLinks {
  const build = (world: World, radioSecurity?: RadioSecurity): Spacecraft =>
    mission.build(world, {
      policyOf: () => ({ monitors: [], actions: [] }),
      isCommissioned: false,
      radioSecurity,
    });
  const world = new World(0, DEFAULT_START);
  const { links, orbit } = build(world);
  const { framing, maxPacketBytes, rules } = links.umbilical;
  const umbilical = { framing, maxPacketBytes, rules, baud: world.lines.get('umbilical')?.baud };
  if (!(links.radio instanceof ModemTerminal)) return { umbilical, station: orbit?.station };
  return {
    umbilical,
    station: orbit?.station,
    radio: {
      callsigns: links.radio instanceof RadioTerminal ? links.radio.options.callsigns : undefined,
      createTerminal(modem, { security, now, keepsPackets }) {
        // A terminal gets its key as it is built.
        const keyed = build(new World(0, DEFAULT_START), security).links.radio as ModemTerminal;
        return keyed.on(modem, now, { keepsPackets });
      },
    },
  };
}
