import { signedRadio } from '../../ground/links.js';
import { demoSecurity } from '../../ground/radio/terminal.js';
import type { Transceiver, Transmitter } from '../../hal/radio.js';
import type { RadioKey } from '../../protocol/radio/envelope.js';
import type { Callsigns } from '../../protocol/radio/lanes.js';
import { addSwitchFor } from '../../sim/devices/power-switch.js';
import type { Band } from '../../sim/radio/bands.js';
import { GroundSite } from '../../sim/radio/ground-site.js';
import { RadioDevice } from '../../sim/radio/radio.js';
import { StationModem } from '../../sim/radio/station-modem.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import { GroundTask } from '../../ground/ground-task.js';
import { Intruder } from './intruder.js';

export interface RadioPorts {
  readonly uhf: Transceiver;
  readonly sBand: Transmitter | undefined;
  /** Loaded before launch, where no command can read it. */
  readonly key: RadioKey;
}

interface RadioModels {
  readonly uhf: RadioDevice;
  readonly sBand: RadioDevice | undefined;
  readonly intruder: Intruder;
  readonly key: RadioKey;
}

/** The radios, each behind a switch, with the ground station and an intruder at their far end. */
export function radios(
  bands: { uhf: Band; sBand: Band | undefined },
  callsigns: Callsigns,
): Device<RadioPorts, RadioModels> {
  return {
    kind: 'shared',
    simulate({ world, site, node, nodeSupply, profile }) {
      const security = site.setup.radioSecurity ?? demoSecurity();
      const ground = new GroundSite(world, site.space, site.homeStation, site.stations.slice(1));
      const { battery, antennas } = site;
      const add = (name: string, band: Band, isAntennaOut?: () => boolean): RadioDevice => {
        // A spare computer shares the radio, which then hangs on the battery.
        const supply = addSwitchFor(world, name, { node, upstream: nodeSupply ?? battery });
        const spend = (joules: number): void => battery.spend(joules);
        const radio = new RadioDevice(world, {
          name,
          node,
          supply,
          band,
          site: ground,
          isAntennaOut,
          spend,
        });
        site.radios.push(radio);
        return radio;
      };
      const uhf = add(
        'uhf',
        bands.uhf,
        () => antennas.length === 0 || antennas.some(({ deployable }) => deployable.isDeployed),
      );
      const sBand = bands.sBand && add('s-band', bands.sBand);
      const { maxPacketBytes } = profile.tailoring;
      const modem = new StationModem(world, ground, uhf, sBand);
      const terminal = signedRadio({ callsigns, maxPacketBytes }).createTerminal(modem, {
        security,
        now: () => world.steadyTime,
      });
      new GroundTask(world.timeline, terminal.operate());
      site.links.set('radio', terminal);
      return {
        uhf,
        sBand,
        key: security.key,
        intruder: new Intruder(world, { security, callsigns, profile }),
      };
    },
    open: ({ uhf, sBand, intruder, key }, life) => ({
      uhf: intruder.reach(uhf.port(life), life),
      sBand: sBand?.port(life),
      key,
    }),
  };
}
