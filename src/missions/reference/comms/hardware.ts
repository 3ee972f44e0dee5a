import { RadioTerminal } from '../../../ground/radio/terminal.js';
import { RadioKey } from '../../../protocol/radio/envelope.js';
import type { Deployable } from '../../../sim/devices/burn-wire.js';
import { addSwitchFor } from '../../../sim/devices/power-switch.js';
import type { Processor } from '../../../sim/processor.js';
import { type Band, S_BAND, UHF } from '../../../sim/radio/bands.js';
import { GroundSite } from '../../../sim/radio/ground-site.js';
import { RadioDevice } from '../../../sim/radio/radio.js';
import { StationModem } from '../../../sim/radio/station-modem.js';
import { GroundTask } from '../../../spacecraft/ground-task.js';
import { addComputer, type Platform } from '../platform.js';
import { CALLSIGNS, profile } from './dictionary.js';
import { Intruder } from './intruder.js';

const node = 'comms';
/** What is left of the subsystem's 0.85 W beside the radios. */
const BOARD_WATTS = 0.25;

/** The node with its two radios, and the ground station at their far end. */
export function addComms(
  platform: Platform,
  antennas: readonly Deployable[],
): { computer: Processor; station: RadioTerminal; intruder: Intruder } {
  const { world, space, setup, battery, channels } = platform;
  const security = setup.radioSecurity ?? { key: new RadioKey(), form: 'signed' };
  const site = new GroundSite(world, space, platform.station);
  const addRadio = (name: string, band: Band, isAntennaOut?: () => boolean): RadioDevice => {
    const supply = addSwitchFor(world, name, { node, upstream: channels.comms });
    const spend = (joules: number): void => battery.spend(joules);
    return new RadioDevice(world, { name, node, supply, band, site, isAntennaOut, spend });
  };
  const uhf = addRadio('uhf', UHF, () => antennas.some(({ isDeployed }) => isDeployed));
  const sBand = addRadio('s-band', S_BAND);
  const intruder = new Intruder(world, security);
  const computer = addComputer(platform, {
    name: node,
    about: 'The controller of the radios',
    supply: channels.comms,
    watts: BOARD_WATTS,
    boot(board, life) {
      const ports = {
        uhf: intruder.reach(uhf.port(life), life),
        sBand: sBand.port(life),
        key: security.key,
      };
      platform.programs.comms({ ...board, ...ports }, setup.policyOf(node));
    },
  });
  const station = new RadioTerminal(new StationModem(world, site, uhf, sBand), {
    callsigns: CALLSIGNS,
    security,
    maxPacketBytes: profile.tailoring.maxPacketBytes,
    now: () => world.steadyTime,
  });
  new GroundTask(world.timeline, station.operate());
  return { computer, station, intruder };
}
