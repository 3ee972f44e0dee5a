import { seconds } from '../../core/index.js';
import type { Ground } from '../../ground/index.js';
import {
  i2c,
  mcp9808Thermometer,
  memory,
  node,
  powerSwitch,
  processorThermometer,
  sandbox,
} from '../../parts/index.js';
import { ALL_SERVICES } from '../../protocol/index.js';
import { fram, norFlash } from '../../sim/index.js';
import {
  type DeclaredMission,
  defineSpacecraft,
  type Observed,
  type Place,
} from '../../spacecraft/index.js';
import { campaign, waivers } from './campaign.js';
import { dictionary } from './dictionary.js';
import { boot } from './flight/boot.js';
import { benchContract } from './flight/firmware.js';
import { type Bench, reportsTemperature, survivesSingleFailure } from './invariants.js';
import { room } from './room.js';
import { fmea, monitorSheets } from './sheets.js';

const inRoom = { of: (place: Place) => place.modelOf('ambient') as () => number };

const devices = {
  ambient: room,
  i2c1: i2c({ about: 'The bus of sensor 1' }),
  switch1: powerSwitch({ about: 'The supply of sensor 1' }),
  sensor1: mcp9808Thermometer({ bus: 'i2c1', supply: 'switch1', ...inRoom }),
  i2c2: i2c({ about: 'The bus of sensor 2' }),
  switch2: powerSwitch({ about: 'The supply of sensor 2' }),
  sensor2: mcp9808Thermometer({ bus: 'i2c2', supply: 'switch2', ...inRoom }),
  dieTemperature: processorThermometer({ name: 'mcu-sensor', ...inRoom }),
  flash: memory(norFlash(), { about: '16 MiB of NOR flash' }),
  fram: memory(fram({ blockBytes: 2048 }), { about: '256 KiB of FRAM' }),
  sandbox: sandbox(),
};

function benchOf({ world, models, ground }: Observed<typeof devices> & { ground: Ground }): Bench {
  const chains = [
    [models.sensor1, models.i2c1, models.switch1],
    [models.sensor2, models.i2c2, models.switch2],
  ];
  return {
    world,
    report: ground.reading('temperature'),
    trueCelsius: models.ambient,
    failedChains: () =>
      chains.filter((chain) => chain.some(({ part }) => part.hasEverFailed)).length,
  };
}

const obc = node({
  about: 'The on-board computer',
  watchdogTimeout: seconds(2),
  // It lays out its memories itself, and its clock may jump.
  base: [],
  devices,
  dictionary,
  services: ALL_SERVICES,
  boot,
  firmwareContract: benchContract,
  invariants: {
    'reports-temperature': (seen) => reportsTemperature(benchOf(seen)),
    'survives-single-failure': (seen) => survivesSingleFailure(benchOf(seen)),
  },
  mode({ site, models: { switch1, switch2 } }) {
    if (site.computers.get('obc')?.isRunning !== true) return 'down';
    return ['no-sensor', 'one-sensor'][Number(switch1.isOn) + Number(switch2.isOn)] ?? 'nominal';
  },
  keyParameters: ['temperature', 't1', 't2', 'tMcu', 't1Status', 't2Status', 'bootCount'],
});

export const fdirBench: DeclaredMission = defineSpacecraft({
  name: 'fdir-bench',
  about: 'AcubeSAT’s two-sensor bench for fault detection, isolation and recovery',
  nodes: { obc },
  monitors: monitorSheets,
  fmea,
  waivers,
  campaign,
});
