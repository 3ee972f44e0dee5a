import { sunSynchronous } from '../../astro/index.js';
import { keepCondition, type World } from '../../sim/index.js';
import { deployablesOf, type Setup, type Spacecraft } from '../../spacecraft/index.js';
import { addPlatform, registerRails, umbilicalOf } from '../../upsat-bus/index.js';
import { addAdcs } from './adcs/hardware.js';
import { addComms } from './comms/hardware.js';
import { addEps } from './eps/hardware.js';
import { addObc } from './obc/hardware.js';
import { invariantsOf } from './invariants.js';

export function buildTtSat(world: World, setup: Setup): Spacecraft {
  const elements = sunSynchronous(world.start, { altitudeKm: 450 });
  const { platform, cells } = addPlatform(world, setup, { elements, cellAmpHours: 2.6 });
  const { space, station, battery } = platform;
  const eps = addEps(platform, cells);
  const deployables = eps.burnables.map(({ deployable }) => deployable);
  const resistors = eps.burnables.map(({ resistor }) => resistor);
  const isAntennaOut = (): boolean => deployables.some(({ isDeployed }) => isDeployed);
  const [obc, adcs, comms] = [
    addObc(platform),
    addAdcs(platform, eps.solar),
    addComms(platform, isAntennaOut),
  ];
  registerRails(platform);
  const flown = keepCondition(world, { ...setup, space, battery, deployables, resistors });

  let hasStarted = false;
  platform.rails.obc.powerGained.subscribe(() => (hasStarted = true));
  function mode(): string {
    if (!battery.isOn) return 'off';
    return hasStarted || isAntennaOut() ? obc.mode() : 'start';
  }
  world.truth.set('satellite.mode', { about: 'The mode that it is in', read: mode });
  return {
    links: { umbilical: umbilicalOf(platform), radio: comms.station },
    orbit: { space, station, battery, deployables: deployablesOf('antenna', deployables) },
    mode,
    invariants: () => invariantsOf({ platform, eps, obc, adcs, comms, flown }),
  };
}
