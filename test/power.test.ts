import { expect, test } from 'vitest';
import { cellChargeAt, cellVoltsAt } from '../src/core/lithium-cell.js';
import { sleep } from '../src/core/sequence.js';
import { hours, minutes, ms, seconds, toSeconds } from '../src/core/time.js';
import { burnFree } from '../src/flight/power/burn.js';
import { isLow } from '../src/flight/power/hysteresis.js';
import { Mppt } from '../src/flight/power/mppt.js';
import { Deployable } from '../src/sim/devices/burn-wire.js';
import { LoadSwitch } from '../src/sim/devices/power-switch.js';
import { Battery } from '../src/sim/power/battery.js';
import { SolarInput } from '../src/sim/power/solar-input.js';
import { SolarPanel } from '../src/sim/power/solar-panel.js';
import { addHeater, addThermistor } from '../src/sim/thermal/devices.js';
import { ThermalNetwork } from '../src/sim/thermal/network.js';
import { World } from '../src/sim/world.js';
import { rig } from './support/rig.js';

const place = { about: '', node: 'obc' };

function powerSystem(world, light, charge = 0.5) {
  const battery = new Battery(world, {
    name: 'battery',
    ...place,
    series: 2,
    parallel: 2,
    cellAmpHours: 3,
    charge,
  });
  const panel = new SolarPanel(world, { name: 'panel', about: '', cellsInSeries: 7, light });
  const input = new SolarInput(world, {
    name: 'input',
    ...place,
    panels: [panel],
    battery,
    fallbackVolts: 13,
  });
  return { battery, panel, input };
}

test('a panel’s peak is the best point of its own curve, and about 1.2 W a cell', () => {
  for (const light of [1, 0.3, 0.02]) {
    const { panel } = powerSystem(new World(1, 0), () => light);
    const best = Math.max(
      ...Array.from({ length: 2000 }, (_, step) => (step / 100) * panel.ampsAt(step / 100)),
    );
    expect(panel.peakWatts).toBeCloseTo(best, 3);
    if (light === 1) expect(best / 7).toBeCloseTo(1.2, 1);
  }
});

test.each([
  [true, 0.95, 1],
  [false, 0.7, 0.85],
])(
  'tumbling at 10°/s with tracking %s, the input takes %d to %d of the peak',
  async (isTracking, least, most) => {
    let system;
    const { sat } = await rig({
      hardware: (world) =>
        (system = powerSystem(world, () =>
          Math.max(0, Math.cos((toSeconds(world.now) * Math.PI) / 18)),
        )),
      boot(node, { life }) {
        const tracker = new Mppt(system.input.port(life), 15.5);
        if (!isTracking) return;
        node.every(seconds(1), function* () {
          tracker.perturb(system.battery.gauge().readVolts());
          yield* sleep(ms(2));
          tracker.observe();
        });
      },
    });
    let [taken, peak] = [0, 0];
    for (let step = 0; step < 2000; step++) {
      sat.run('300ms');
      taken += system.input.panelWatts;
      peak += system.panel.peakWatts;
    }
    expect(taken / peak).toBeGreaterThan(least);
    expect(taken / peak).toBeLessThan(most);
  },
);

test('a battery gives its rated energy, cuts its loads when flat, and comes back in sunlight', () => {
  const world = new World(1, 0);
  let light = 0;
  const { battery } = powerSystem(world, () => light, 1);
  battery.addLoad(() => 4);
  world.timeline.runUntil(hours(24), () => !battery.isOn);
  expect(battery.joules.used / 3600).toBeCloseTo(2 * 3.7 * 6, -0.5);
  light = 1;
  world.timeline.runUntil(world.now + minutes(20));
  expect(battery.isOn).toBe(false);
  world.timeline.runUntil(world.now + hours(1));
  expect(battery.isOn).toBe(true);
  expect(cellChargeAt(cellVoltsAt(0.37))).toBeCloseTo(0.37, 9);
});

test('a sunlit mass settles where radiation balances, and a thermostat holds its neighbour in a band', async () => {
  let parts;
  const { sat } = await rig({
    hardware(world) {
      const network = new ThermalNetwork(world);
      const shell = network.add({
        name: 'shell',
        about: '',
        celsius: 20,
        joulesPerKelvin: 500,
        radiatingSquareMetres: 0.1,
      });
      const mass = network.add({ name: 'chip', about: '', celsius: 20, joulesPerKelvin: 100 });
      const supply = new LoadSwitch(world, { name: 'switch', ...place });
      shell.heatSources.push(() => 25);
      network.connect(shell, mass, 0.02);
      addHeater(world, { name: 'heater', about: '', supply, mass, watts: 1 });
      parts = { supply, sensor: addThermistor(world, { name: 'thermistor', ...place, mass }) };
    },
    boot(node, { life }) {
      const heater = parts.supply.port(life);
      node.every(seconds(5), () =>
        heater.set(isLow(parts.sensor.read(), { low: 5, high: 7 }, heater.isClosed())),
      );
    },
  });
  sat.run('5h');
  expect(Math.abs(sat.truth('chip.celsius') - 6)).toBeLessThan(1.3);
  sat.inject('heater.open');
  sat.run('24h');
  expect(sat.truth('chip.celsius')).toBeCloseTo((25 / 0.1 / 5.670374e-8) ** 0.25 - 273.15, 2);
});

test.each([
  [[], 1, true],
  [['primary-open'], 2, true],
  [['reads-stowed'], 2, true],
  [['reads-deployed', 'primary-open'], 2, true],
  [['primary-open', 'backup-open'], 2, false],
])(
  'with faults %j an antenna takes %d burns, and being out is %s',
  async (faults, burnCount, isOut) => {
    const burns = [];
    let resistors, antenna;
    const { sat } = await rig({
      hardware(world) {
        resistors = ['first', 'second'].map((name) => new LoadSwitch(world, { name, ...place }));
        antenna = new Deployable(world, { name: 'antenna', about: '', resistors });
        for (const supply of resistors)
          supply.powerGained.subscribe(() =>
            burns.push(resistors.filter(({ isOn }) => isOn).length),
          );
        for (const fault of faults) world.faults.inject(world.faults.parse(`antenna.${fault}`));
      },
      boot(node, { life }) {
        node.spawn(
          {},
          burnFree({
            resistors: resistors.map((supply) => supply.port(life)),
            isOut: antenna.sensor,
          }),
        );
      },
    });
    sat.run('1min');
    expect([burns, antenna.isDeployed, resistors.some(({ isOn }) => isOn)]).toEqual([
      Array(burnCount).fill(1),
      isOut,
      false,
    ]);
  },
);
