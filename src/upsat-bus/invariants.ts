import { formatDuration, hours, type Microseconds, minutes, ms, seconds } from '../core/time.js';
import type { Computer } from '../sim/computer.js';
import { SILENCE } from '../sim/condition.js';
import type { World } from '../sim/world.js';
import type { Invariant } from '../spacecraft/invariants.js';
import {
  type Check,
  clockOf,
  KEEPS_POWER,
  LONGEST_CYCLE,
  staysDetumbled,
  unlessBrief,
  watchRunTime,
  watchSilence,
} from '../spacecraft/invariant-checks.js';
import type { CommsHardware } from './comms/hardware.js';
import type { Burnable } from './eps/hardware.js';
import type { UpsatPlatform } from './platform.js';

/** The EPS's 20 minutes, twice, since a silent OBC restarts the others' timers; and a few more. */
const SUPERVISION = minutes(45);
/** A node that has just been given power may need this long to put things right. */
export const SETTLING = minutes(2);
/** The rate is costly to work out, and slow to change. */
const RATE_PERIOD = seconds(10);
const FASTEST_DEG_PER_S = 1;
const CLOCK_TOLERANCE = ms(500);
/** Above this no load is shed, whatever limits have been stored. */
const AMPLE_CHARGE = 0.1;
/** A burn lasts 6 s, or 10 s if its limit switch stays open. */
const LONGEST_BURN = seconds(11);

interface Observed {
  readonly platform: UpsatPlatform;
  readonly burnables: readonly Burnable[];
  readonly obc: Computer;
  readonly adcs: Computer;
  readonly comms: CommsHardware;
  /** Since ejection. */
  readonly flown: () => Microseconds;
}

function watchBurns({ platform: { world }, burnables }: Observed): Check {
  let problem: string | undefined;
  let burning: { name: string; since: Microseconds } | undefined;
  for (const { resistor } of burnables) {
    const { name } = resistor.part;
    resistor.powerGained.subscribe(() => {
      if (burning) problem ??= `${name} and ${burning.name} were on at once`;
      burning = { name, since: world.now };
    });
    resistor.powerLost.subscribe(() => (burning = undefined));
  }
  return () =>
    burning && world.now - burning.since > LONGEST_BURN ? `${burning.name} stays on` : problem;
}

/** It is judged only now and then, and at once when a fault begins or ends. */
function sampled(world: World, invariant: Invariant): Invariant {
  let problem: string | undefined;
  const look = (): void => void (problem = invariant.check());
  world.timeline.every(RATE_PERIOD, look, world.now);
  world.faults.changes.subscribe(look);
  return { ...invariant, check: () => problem };
}

export function findClocksApart(
  world: World,
  obc: Computer,
  adcs: Computer,
  tolerance: Microseconds,
): string | undefined {
  if (obc.uptime < SETTLING || adcs.uptime < SETTLING) return undefined;
  const error = clockOf(world, adcs) - clockOf(world, obc);
  return Math.abs(error) > tolerance ? `they are ${formatDuration(error)} apart` : undefined;
}

export function upsatInvariants(observed: Observed): Invariant[] {
  const { platform, burnables, obc, adcs, comms, flown } = observed;
  const { world, space, battery, rails } = platform;
  const resistors = burnables.map(({ resistor }) => resistor);
  const hasPower = (): boolean => battery.charge > AMPLE_CHARGE;
  // Not its uptime, or a COMMS that restarts again and again would never be judged.
  const commsRunTime = watchRunTime(world, LONGEST_CYCLE, () => comms.computer.isRunning);
  return [
    {
      name: 'quiet-after-ejection',
      about: 'For 30 minutes nothing burns, and all rails are off',
      recoveryTime: 0,
      check: watchSilence([...resistors, ...Object.values(rails)], flown),
    },
    {
      name: 'burns-briefly',
      about: 'One resistor burns at a time, and for seconds only',
      recoveryTime: 0,
      check: watchBurns(observed),
    },
    {
      name: 'deploys',
      about: 'While there is power, the antenna and the probes are out',
      recoveryTime: SILENCE + minutes(5),
      check() {
        const stowed = burnables.find(({ deployable }) => !deployable.isDeployed);
        return stowed && hasPower() ? `${stowed.deployable.part.name} is stowed` : undefined;
      },
    },
    {
      name: 'keeps-its-nodes',
      about: 'While there is power, the OBC and COMMS run, and the ADCS unless it is switched off',
      recoveryTime: SUPERVISION,
      check: unlessBrief(world, LONGEST_CYCLE, () => {
        const isAdcsOff = !rails.adcs.isOn && rails.adcs.part.health !== 'faulty';
        const nodes = isAdcsOff ? [obc, comms.computer] : [obc, comms.computer, adcs];
        const down = nodes.find(({ isRunning }) => !isRunning);
        return down && hasPower() ? `${down.part.name} is not running` : undefined;
      }),
    },
    {
      name: 'wakes-up',
      about: 'The OBC and COMMS run, even after a flat battery',
      recoveryTime: hours(12),
      check: unlessBrief(world, LONGEST_CYCLE, () =>
        obc.isRunning && comms.computer.isRunning ? undefined : 'one of them is off',
      ),
    },
    {
      name: 'keeps-its-radio',
      about: 'While COMMS runs, its transceiver works',
      recoveryTime: minutes(2),
      check: unlessBrief(world, LONGEST_CYCLE, () =>
        commsRunTime() >= SETTLING && !comms.radio.isWorking ? 'it is off or hangs' : undefined,
      ),
    },
    {
      name: KEEPS_POWER,
      isVital: true,
      about: `The battery is over ${100 * AMPLE_CHARGE} % full`,
      recoveryTime: hours(12),
      check: () => (hasPower() ? undefined : 'it is nearly flat'),
    },
    sampled(world, staysDetumbled(space, FASTEST_DEG_PER_S, hours(6))),
    {
      name: 'keeps-one-time',
      about: 'The clock of the ADCS is within 500 ms of the OBC’s',
      recoveryTime: minutes(3),
      check: () => findClocksApart(world, obc, adcs, CLOCK_TOLERANCE),
    },
  ];
}
