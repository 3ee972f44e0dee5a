import { angleApart } from '../../src/astro/quaternion.js';
import { Station } from '../../src/astro/station.js';
import { degrees } from '../../src/astro/vector.js';
import { toMicroseconds } from '../../src/core/time.js';
import { parseUtc } from '../../src/core/utc.js';
import { AttitudeControl } from '../../src/flight/attitude/attitude-control.js';
import { startNode } from '../../src/flight/kernel/node.js';
import { defineDictionary } from '../../src/protocol/dictionary.js';
import { addAttitudeHardware } from '../../src/sim/devices/attitude-hardware.js';
import { LoadSwitch } from '../../src/sim/devices/power-switch.js';
import { Processor } from '../../src/sim/processor.js';
import { Space } from '../../src/sim/space/space.js';
import { THREE_UNIT } from '../../src/sim/space/structures.js';
import { World } from '../../src/sim/world.js';

export const station = new Station({ latitudeDeg: 40.63, longitudeDeg: 22.96, heightKm: 0.05 }, 5);

/** One node with the attitude code and its devices, in orbit. Other options go to `Space`. */
export function attitudeRig({ seed = 1, start = '2027-01-01', goal = 'mission', ...options } = {}) {
  const world = new World(seed, parseUtc(start));
  const space = new Space(world, options);
  const supplies = [];
  const hardware = addAttitudeHardware(world, space, {
    node: 'adcs',
    supplyOf(device) {
      supplies.push(new LoadSwitch(world, { name: `${device}-switch`, about: '', node: 'adcs' }));
      return supplies.at(-1);
    },
  });
  const rig = {
    world,
    space,
    hardware,
    control: undefined,
    ports: undefined,
    truth: (name) => world.truth.get(name).read(),
    inject: (fault) => world.faults.inject(world.faults.parse(fault)),
    knowledgeErrorDeg: () =>
      rig.control.estimate
        ? degrees(angleApart(rig.control.estimate.attitude, space.motion.attitude))
        : Infinity,
    /** `watch` is called after every cycle, while the estimate is fresh. */
    run(duration, watch = () => undefined) {
      const stop = rig.control.cycled.subscribe(watch);
      world.timeline.runUntil(world.now + toMicroseconds(duration));
      stop();
    },
  };
  new Processor(world, {
    name: 'adcs',
    about: '',
    boot(board, life) {
      for (const supply of supplies) supply.port(life).set(true);
      const node = startNode(board, defineDictionary({ apid: 3 }));
      rig.ports = hardware.ports(life);
      const { inertiaKgM2 } = THREE_UNIT;
      rig.control = new AttitudeControl(node, rig.ports, { inertiaKgM2, station });
      rig.control.navigator.load(space.orbit.elements);
      rig.control.goal = goal;
    },
  });
  world.timeline.runUntil(0);
  return rig;
}
