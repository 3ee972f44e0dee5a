import { AttitudeControl } from '../../dist/flight/attitude/attitude-control.js';
import { Station } from '../../dist/astro/station.js';
import { hours } from '../../dist/core/time.js';
import { parseUtc } from '../../dist/core/utc.js';
import { MagneticModel } from '../../dist/astro/field.js';
import { startNode } from '../../dist/flight/kernel/node.js';
import { defineDictionary } from '../../dist/protocol/dictionary.js';
import { addAttitudeHardware } from '../../dist/sim/devices/attitude-hardware.js';
import { LoadSwitch } from '../../dist/sim/devices/power-switch.js';
import { Processor } from '../../dist/sim/processor.js';
import { Space } from '../../dist/sim/space/space.js';
import { THREE_UNIT } from '../../dist/sim/space/structures.js';
import { World } from '../../dist/sim/world.js';
import { perCpuSecond, show } from '../measure.js';

function pointingSatellite() {
  const world = new World(1, parseUtc('2027-01-01'));
  const space = new Space(world);
  const supply = new LoadSwitch(world, { name: 'switch', about: '', node: 'adcs' });
  const hardware = addAttitudeHardware(world, space, { node: 'adcs', supplyOf: () => supply });
  const station = new Station({ latitudeDeg: 48, longitudeDeg: 11, heightKm: 0 });
  new Processor(world, {
    name: 'adcs',
    about: '',
    boot(board, life) {
      supply.port(life).set(true);
      const node = startNode(board, defineDictionary({ apid: 3 }));
      const { inertiaKgM2 } = THREE_UNIT;
      const control = new AttitudeControl(node, hardware.ports(life), { inertiaKgM2, station });
      control.loadElements(space.orbit.elements);
      control.goal = 'mission';
    },
  });
  return { world, orbit: space.orbit };
}

export default async function () {
  const { world, orbit } = pointingSatellite();
  const ours = await perCpuSecond(() => {
    world.timeline.runUntil(world.now + hours(6));
    return 6 * 3600;
  });
  const field = new MagneticModel();
  const models = await perCpuSecond(() => {
    for (let time = world.start; time < world.start + hours(6); time += 1e6)
      field.inertialNt(orbit.stateAt(time).positionKm, time);
    return 6 * 3600;
  });
  show('Simulated seconds per CPU second', [
    ['physics, attitude devices and attitude code', ours],
    ['SGP4 and the field model alone, once a second', models],
  ]);
}
