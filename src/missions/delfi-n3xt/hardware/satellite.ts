import { equalBytes, recordOf, Topic } from '../../../core/index.js';
import { demoSecurity } from '../../../ground/index.js';
import { keepCondition, type World } from '../../../sim/index.js';
import type { Setup, Spacecraft } from '../../../spacecraft/index.js';
import { type DeviceName, SUBSYSTEMS, THERMOMETERS } from '../devices.js';
import { links } from '../links.js';
import { invariantsOf, SILENT_MODES } from '../invariants.js';
import { Controller } from './controller.js';
import { addDeployment } from './deployment.js';
import { addEps, Dssb } from './dssb.js';
import { addBench, addIntruder, FORGED_BYTES, StationModem } from './ground-side.js';
import { addObc } from './obc.js';
import { addPlatform, type Feed } from './platform.js';
import { addSBand, Transceiver } from './radios.js';
import {
  batteryReport,
  celsiusAt,
  countingReport,
  sdmReport,
  thermometerReport,
} from './readings.js';

export function buildDelfi(world: World, setup: Setup): Spacecraft {
  const platform = addPlatform(world, setup);
  const { bus, main } = platform;
  const security = setup.radioSecurity ?? demoSecurity();
  const { key } = security;
  const dssbs = recordOf(SUBSYSTEMS, (name) => new Dssb(platform, name));
  const supplies = recordOf(SUBSYSTEMS, (name) => dssbs[name].supply);
  const computers = (['obc-a', 'obc-b'] as const).map((name) =>
    addObc(platform, name, supplies[name], key),
  );
  const add = (
    name: DeviceName,
    about: string,
    supply: Feed,
    report: () => Uint8Array,
  ): Controller => new Controller(platform, name, { about, supply, report });
  addEps(platform);
  add('battery-a', 'The first two batteries', main, batteryReport(world));
  add('battery-b', 'The other two batteries', main, batteryReport(world));
  for (const name of THERMOMETERS) add(name, 'On the body', main, thermometerReport(world));
  add('adcs-a', 'The primary attitude computer', supplies['adcs-a'], countingReport(122));
  add('adcs-b', 'The secondary attitude computer', supplies['adcs-b'], countingReport(20));
  add('torquers', 'The magnetorquers’ driver', supplies['adcs-a'], countingReport(4));
  add('thruster', 'The cold-gas thruster', supplies.thruster, countingReport(95));
  const forgeryObeyed = new Topic();
  new Controller(platform, 'sdm', {
    about: 'The solar-cell experiment',
    supply: supplies.sdm,
    report: sdmReport(world),
    obey(bytes) {
      if (equalBytes(bytes, FORGED_BYTES)) forgeryObeyed.publish();
      return undefined;
    },
  });
  const deployment = addDeployment(platform, supplies);
  const radios = (['ptrx', 'itrx'] as const).map(
    (name) => new Transceiver(platform, name, supplies[name]),
  );
  const sBandKeyed = addSBand(platform, supplies.stx);
  for (const dssb of Object.values(dssbs)) dssb.wire();

  const modem = new StationModem(platform, radios);
  const station = links.radio.createTerminal(modem, { security, now: () => world.steadyTime });
  const bench = addBench(platform, station);
  addIntruder(platform, radios);
  const flown = keepCondition(world, { ...deployment, isCommissioned: setup.isCommissioned });

  let master = 'none';
  bus.masterChanged.subscribe((life) => {
    master = computers.find((computer) => computer.life === life)?.name ?? master;
  });
  world.truth.set('bus.master', { about: 'Who last began a transfer', read: () => master });
  world.truth.set('inside.temperature', {
    about: 'Of the OBCs’ board',
    unit: '°C',
    measuredBy: ['obcTemperature'],
    read: () => celsiusAt(world.now),
  });
  const mode = (): string =>
    computers.find(({ name }) => name === master)?.mode() ?? (main.isOn ? 'boot' : 'off');
  world.truth.set('satellite.mode', { about: 'That of the bus’s master', read: mode });
  world.radioPath = {
    modem,
    findBreak() {
      if (!modem.isTracking()) return 'the station is down';
      return SILENT_MODES.includes(mode()) ? `it does not transmit in ${mode()}` : undefined;
    },
  };
  const facts = {
    ...deployment,
    radios,
    sBandKeyed,
    forgeryObeyed,
    modem,
    bench,
    key,
    flown,
    mode,
  };
  const invariants = invariantsOf(platform, facts);
  return { links: { umbilical: bench.link, radio: station }, mode, invariants: () => invariants };
}
