import { recordOf } from '../../core/records.js';
import { hours, seconds, toSeconds } from '../../core/time.js';
import { IS_DETUMBLED, MODE } from '../../flight/runtime/facts.js';
import { addAttitudeHardware } from '../../sim/devices/attitude-hardware.js';
import { addSwitchFor } from '../../sim/devices/power-switch.js';
import type { Waiver } from '../../spacecraft/campaign-plan.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import type { Outline } from '../../spacecraft/declaration/outline.js';
import { staysDetumbled } from '../../spacecraft/invariant-checks.js';
import { powerCycleAction, safeModeAction } from '../names.js';
import { fram } from '../memories/fram.js';
import { dictionary, UNITS } from './dictionary.js';
import { type AdcsPorts, type Pointing, startAttitude } from './flight.js';
import { checkOptions, oneOf } from '../../spacecraft/declaration/rules.js';

const FASTEST_DEG_PER_S = 5;
/** The coils are pulsed, so their power is taken as a mean over this long. */
const COIL_METERING = seconds(10);

const hardware = device({
  kind: 'shared',
  simulate({ world, site, node, nodeSupply }) {
    const { space, homeStation: station } = site;
    const upstream = nodeSupply ?? site.battery;
    // They latch, so that the wheel keeps its speed through a reset.
    const supplies = recordOf(UNITS, (name) =>
      addSwitchFor(world, name, { node, upstream, isLatching: true }),
    );
    const devices = addAttitudeHardware(world, space, { node, supplyOf: (name) => supplies[name] });
    let coils = { joules: 0, watts: 0 };
    world.timeline.every(COIL_METERING, () => {
      const joules = devices.coilEnergyJ();
      coils = { joules, watts: (joules - coils.joules) / toSeconds(COIL_METERING) };
    });
    upstream.addLoad(() => devices.steadyPowerW() + coils.watts);
    const settings = {
      inertiaKgM2: space.structure.inertiaKgM2,
      station,
      elements: space.orbit.elements,
    };
    return { devices, supplies, settings };
  },
  open: ({ devices, supplies, settings }, life): AdcsPorts => ({
    ...devices.ports(life),
    switches: recordOf(UNITS, (name) => supplies[name].port(life)),
    settings,
  }),
});

/** A few bad checks power-cycle a unit, more bring in its redundant unit, then the node resets once. */
function monitorsFor(name: string, spacecraft: Outline): string[] {
  const safeMode = safeModeAction(spacecraft);
  return [
    'tripsDue,,1 s,1,= 0,unitTripped,rearmUnits',
    'gyroStatus,,1 s,3,ok,gyroSuspect,restartUnit unit=gyro',
    `gyroStatus,,1 s,20,ok,gyroFailed,${safeMode}`,
    'magnetometer1Status,,1 s,3,ok,magnetometer1Suspect,restartUnit unit=magnetometer1',
    'magnetometer1Status,,1 s,10,ok,magnetometer1Failed,set magnetometer=second',
    'magnetometer1Excess,,1 s,10,< 500,magnetometer1Failed,set magnetometer=second',
    'magnetometer2Status,,1 s,3,ok,magnetometer2Suspect,restartUnit unit=magnetometer2',
    'magnetometer2Status,,1 s,10,ok,magnetometer2Failed,set magnetometer=first',
    'magnetometer2Excess,,1 s,10,< 500,magnetometer2Failed,set magnetometer=first',
    'sunSensorStatus,isSunlit = true,1 s,5,ok,sunSensorSuspect,restartUnit unit=sun-sensor',
    `sunSensorStatus,isSunlit = true,1 s,30,ok,sunSensorFailed,${safeMode}`,
    'wheelStatus,,1 s,3,ok,wheelSuspect,restartUnit unit=wheel',
    `wheelStatus,,1 s,20,ok,wheelLost,${safeMode}`,
    'wheelError,,1 s,3,±0.1,wheelSuspect,restartUnit unit=wheel',
    'wheelError,,1 s,25,±0.1,wheelFailed,disableUnit unit=wheel',
    'fieldError,,1 s,5,< 2000,fieldDisturbed,restartUnit unit=torquers',
    `fieldError,,1 s,30,< 2000,torquersFailed,${safeMode}`,
    'gyroStatus,resetsInRow = 0,5 s,3,ok,sensorsSilent,resetNode',
    'fieldStatus,resetsInRow = 0,5 s,4,ok,sensorsSilent,resetNode',
    `fieldStatus,,5 s,6,ok,fieldLost,${safeMode}`,
    `misfit,,5 s,1,< 60,attitudeLost,${safeMode}`,
    'tumbleTime,,10 s,1,< 1800,stillTumbling,restartUnit unit=torquers',
    `torquerRestarts,,10 s,2,< 2,torquersLost,${powerCycleAction(spacecraft, name)}`,
  ];
}

function waiversFor(spacecraft: Outline): Waiver[] {
  const breaks = ['stays-detumbled'];
  return [
    {
      after: ['torquers.dead', 'torquers-switch.stuck-off', 'torquers.reversed'],
      breaks,
      why: 'Only the torquers can stop a tumble.',
    },
    {
      after: spacecraft.nodeWith('loadShedding') ? ['battery.drained'] : [],
      breaks,
      isPermanent: true,
      why: 'The ADCS stays shed until a flat battery has charged, which can take over 6 hours.',
    },
  ];
}

/**
 * An ADCS: a gyro, two magnetometers, sun sensors, three torquers and a wheel. It detumbles by B-dot,
 * and in nominal mode points at nadir over the home station and at the Sun elsewhere, unless told.
 */
export function attitude(options: { readonly pointing?: Pointing } = {}): NodePart {
  checkOptions('attitude', options, { pointing: oneOf('mission', 'sun', 'nadir', 'detumble') });
  const { pointing = 'mission' } = options;
  return {
    name: 'attitude',
    requires: ['orbit', 'power'],
    needs: [fram()],
    shares: [IS_DETUMBLED],
    serves: ['stays-detumbled'],
    design({ name }, spacecraft) {
      const hasModes = spacecraft.tellerOf(MODE) !== undefined;
      return contribute({
        devices: { attitude: hardware },
        dictionary,
        boot: (board, node) => startAttitude(node, board.attitude, { pointing, hasModes }),
        monitors: monitorsFor(name, spacecraft),
        fmea: [
          `The gyro hangs,gyro.hang,5 s,15 s,${name}.gyroStatus = ok`,
          `Magnetometer 1 dies,magnetometer1.dead,5 s,20 s,${name}.magnetometer = second`,
          `The wheel hangs,wheel.hang,5 s,15 s,${name}.wheelStatus = ok`,
          `The torquers latch up,torquers.latch-up,5 s,15 s,${name}.unitsTripped = 0`,
          'A knock makes it tumble,body.tumble rate=10,,30 min,body.rate < 3',
        ],
        invariants: {
          'stays-detumbled': ({ site }) => staysDetumbled(site.space, FASTEST_DEG_PER_S, hours(5)),
        },
        waivers: waiversFor(spacecraft),
        campaign: { commands: [`${name}.restartUnit`] },
        attitudeParameters: ['qw', 'qx', 'qy', 'qz'],
        keyParameters: ['control', 'rate', 'pointingError'],
      });
    },
  };
}
