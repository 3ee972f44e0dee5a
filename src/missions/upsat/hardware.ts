import { type Elements, sunSynchronous } from '../../astro/index.js';
import type { UnixTime } from '../../core/index.js';
import { keepCondition, type World } from '../../sim/index.js';
import { deployablesOf, type Setup, type Spacecraft } from '../../spacecraft/index.js';
import {
  addComms,
  addEps,
  addObc,
  addPlatform,
  panelsOf,
  registerRails,
  umbilicalOf,
  upsatInvariants,
} from '../../upsat-bus/index.js';
import { addAdcs } from './adcs/hardware.js';
import { bootComms } from './comms/flight/boot.js';
import { bootEps } from './eps/flight/boot.js';

/** UPSat was put out from the space station. */
function stationOrbit(epoch: UnixTime): Elements {
  const circular = sunSynchronous(epoch, { altitudeKm: 410 });
  return { ...circular, name: '410 km at 51.6°', inclinationDeg: 51.6 };
}

export function buildUpsat(world: World, setup: Setup): Spacecraft {
  const { platform, cells } = addPlatform(world, setup, {
    elements: stationOrbit(world.start),
    cellAmpHours: 4,
  });
  const { space, station, battery, rails } = platform;
  const eps = addEps(platform, {
    mass: cells,
    groups: panelsOf(4),
    deployables: ['antenna', 'probe-left', 'probe-right', 'probe-bottom', 'probe-top'],
    boot: (board) => bootEps(board, setup.policyOf('eps')),
  });
  const deployables = eps.burnables.map(({ deployable }) => deployable);
  const resistors = eps.burnables.map(({ resistor }) => resistor);
  const [obc, adcs] = [addObc(platform), addAdcs(platform)];
  const comms = addComms(platform, {
    isAntennaOut: () => deployables[0]?.isDeployed === true,
    boot: (board) => bootComms(board, setup.policyOf('comms')),
  });
  registerRails(platform);
  const flown = keepCondition(world, { ...setup, space, battery, deployables, resistors });
  return {
    links: { umbilical: umbilicalOf(platform), radio: comms.station },
    orbit: {
      space,
      station,
      battery,
      deployables: [
        ...deployablesOf('antenna', deployables.slice(0, 1)),
        ...deployablesOf('other', deployables.slice(1)),
      ],
    },
    mode() {
      if (!battery.isOn) return 'off';
      if (rails.obc.isOn) return rails.adcs.isOn ? 'nominal' : 'reduced';
      return deployables.some(({ isDeployed }) => isDeployed) ? 'asleep' : 'stowed';
    },
    invariants: () =>
      upsatInvariants({ platform, burnables: eps.burnables, obc, adcs, comms, flown }),
  };
}
