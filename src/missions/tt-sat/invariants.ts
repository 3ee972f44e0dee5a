import { hours, lookUp, type Microseconds, minutes, seconds } from '../../core/index.js';
import type { LoadSwitch, Processor, World } from '../../sim/index.js';
import { type Invariant, staysDetumbled, unlessBrief } from '../../spacecraft/index.js';
import {
  type CommsHardware,
  type EpsHardware,
  findClocksApart,
  type UpsatPlatform,
  SETTLING,
  upsatInvariants,
} from '../../upsat-bus/index.js';
import type { AdcsHardware } from './adcs/hardware.js';
import type { ObcHardware } from './obc/hardware.js';

/** Even in safe mode, the panels give little more than the loads take. */
const RECHARGING = hours(24);
const FASTEST_DEG_PER_S = 3;
/** The OBC tells the time in whole seconds, and its word waits for a slot each way. */
const CLOCK_TOLERANCE = seconds(5);
/** Longer than a power cycle, or than a clock's correction waits for the ADCS's link. */
const LOOK_PERIOD = seconds(2);
/** UPSat's ask more than slots of a second and two coils can give, and are restated below. */
const RESTATED = new Set(['stays-detumbled', 'keeps-one-time']);
/** Planned work breaks these for a moment: a power cycle in case it helps, or two clocks stepping. */
const MAY_BLINK = new Set(['keeps-its-nodes', 'keeps-its-radio', 'keeps-one-time']);
const NEED_RECHARGING = new Set(['keeps-power', 'wakes-up']);

interface Observed {
  readonly platform: UpsatPlatform;
  readonly eps: EpsHardware;
  readonly obc: ObcHardware;
  readonly adcs: AdcsHardware;
  readonly comms: CommsHardware;
  readonly flown: () => Microseconds;
}

function timingInvariants({ platform: { world }, eps, obc, adcs, comms }: Observed): Invariant[] {
  const isOn = (supply: LoadSwitch) => (): boolean => supply.isOn;
  const computers: { computer: Processor; outputs: Record<string, () => boolean> }[] = [
    {
      ...eps,
      outputs: {
        heater: isOn(eps.heater),
        'burn resistor': () => eps.burnables.some(({ resistor }) => resistor.isOn),
      },
    },
    {
      ...adcs,
      outputs: { wheel: isOn(adcs.wheel.supply), 'coil driver': isOn(adcs.coils.supply) },
    },
    { ...comms, outputs: { transceiver: () => comms.radio.canRadiate } },
    { ...obc, outputs: {} },
  ];
  const nodes = computers.map(({ computer, outputs }) => {
    const { name } = computer.part;
    const ticking = lookUp('truth', `${name}.ticking`, world.truth);
    const isShutDown = (): boolean => computer.isRunning && ticking.read() === false;
    return { name, isShutDown, outputs: Object.entries(outputs) };
  });

  return [
    {
      name: 'fails-safe',
      about: 'A node that has shut itself down has its critical outputs off',
      recoveryTime: 0,
      check() {
        for (const { name, isShutDown, outputs } of nodes) {
          const left = isShutDown() ? outputs.find(([, isLive]) => isLive()) : undefined;
          if (left) return `${name} has left its ${left[0]} on`;
        }
        return undefined;
      },
    },
    {
      name: 'keeps-ticking',
      about: 'A node that runs releases its slots',
      recoveryTime: seconds(30),
      check() {
        const stopped = nodes.find(({ isShutDown }) => isShutDown());
        return stopped && `${stopped.name} is shut down`;
      },
    },
  ];
}

/** A lapse counts only if the look before found one too. */
function ifLasting(world: World, invariant: Invariant): Invariant {
  const look = unlessBrief(world, LOOK_PERIOD, () => invariant.check());
  let problem: string | undefined;
  world.timeline.every(LOOK_PERIOD, () => (problem = look()));
  return { ...invariant, check: () => problem };
}

function attitudeInvariants({ platform: { world, space }, obc, adcs }: Observed): Invariant[] {
  // The GPS is off most of the time.
  const alwaysOn = Object.entries(adcs.pairs).filter(([name]) => name !== 'gps');
  return [
    {
      name: 'keeps-its-sensors',
      about: 'While the ADCS runs, one IMU, magnetometer, thermometer and Sun sensor work',
      recoveryTime: minutes(12),
      check() {
        if (adcs.computer.uptime < SETTLING) return undefined;
        const lost = alwaysOn.find(([, units]) => !units.some(({ device }) => device.isWorking));
        return lost && `no ${lost[0]} works`;
      },
    },
    staysDetumbled(space, FASTEST_DEG_PER_S, hours(6)),
    {
      name: 'keeps-one-time',
      about: 'The clock of the ADCS is within 5 s of the OBC’s, but for the moment of a correction',
      recoveryTime: minutes(3),
      check: () => findClocksApart(world, obc.computer, adcs.computer, CLOCK_TOLERANCE),
    },
  ];
}

export function invariantsOf(observed: Observed): Invariant[] {
  const { eps, obc, adcs } = observed;
  const upsat = upsatInvariants({
    ...observed,
    burnables: eps.burnables,
    obc: obc.computer,
    adcs: adcs.computer,
  });
  return [
    ...upsat
      .filter(({ name }) => !RESTATED.has(name))
      .map((each) =>
        NEED_RECHARGING.has(each.name) ? { ...each, recoveryTime: RECHARGING } : each,
      ),
    ...timingInvariants(observed),
    ...attitudeInvariants(observed),
  ].map((each) => (MAY_BLINK.has(each.name) ? ifLasting(observed.platform.world, each) : each));
}
