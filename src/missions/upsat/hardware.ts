import { type Elements, sunSynchronous } from '../../astro/elements.js';
import type { UnixTime } from '../../core/utc.js';
import { keepCondition } from '../../sim/condition.js';
import type { World } from '../../sim/world.js';
import { type Setup, type Spacecraft, deployablesOf } from '../../spacecraft/mission.js';
import { addAdcs } from './adcs/hardware.js';
import { bootComms } from './comms/flight/boot.js';
import { addComms } from '../../upsat-bus/comms/hardware.js';
import { bootEps } from './eps/flight/boot.js';
import { addEps, panelsOf } from '../../upsat-bus/eps/hardware.js';
import { addObc } from '../../upsat-bus/obc/hardware.js';
import { addPlatform, registerRails, umbilicalOf } from '../../upsat-bus/platform.js';
import { upsatPromises } from '../../upsat-bus/invariants.js';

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
      upsatPromises({ platform, burnables: eps.burnables, obc, adcs, comms, flown }),
  };
}
