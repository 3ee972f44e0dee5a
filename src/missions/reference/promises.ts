import { hours, type Microseconds, minutes, ms, seconds, toSeconds } from '../../core/time.js';
import type { Ground } from '../../ground/ground.js';
import type { Fluidics } from '../../sim/devices/fluidics.js';
import type { Processor } from '../../sim/processor.js';
import type { World } from '../../sim/world.js';
import type { Invariant } from '../../spacecraft/invariants.js';
import {
  findWrongClock,
  keepsPower,
  staysDetumbled,
  watchSilence,
  watchSupplies,
} from '../../spacecraft/invariant-checks.js';
import type { BusWatch } from './bus-watch.js';
import type { EpsHardware } from './eps/hardware.js';
import type { Platform } from './platform.js';
import type { Masses } from './thermal.js';

const FASTEST_DEG_PER_S = 5;
const CLOCK_TOLERANCE = ms(500);
/** A computer that has just been powered needs a moment to hear the time. */
const SETTLING = seconds(3);

/** What is on the air when the order comes may be finished. */
const LONGEST_FRAME = seconds(1);
/** From the last beat of one computer to the first of the other, when the change is commanded. */
const LONGEST_HANDOVER = seconds(3);
/** A computer that failed while all was off can only be found out once the EPS runs again. */
const TAKE_OVER = seconds(10);

interface Observed {
  readonly platform: Platform;
  readonly eps: EpsHardware;
  readonly computers: readonly Processor[];
  readonly fluidics: Fluidics;
  readonly masses: Masses;
  readonly watch: BusWatch;
  /** Since ejection. */
  readonly flown: () => Microseconds;
}

function findAnyWrongClock({
  platform: { world, space },
  computers,
}: Observed): string | undefined {
  for (const computer of computers) {
    if (computer.uptime <= SETTLING) continue;
    const problem = findWrongClock(world, computer, space.time, CLOCK_TOLERANCE);
    if (problem !== undefined) return problem;
  }
  return undefined;
}

/** The order counts from when it was acknowledged, until the one that lifts it is on its way. */
export function staysSilent(world: World, { tracker }: Ground): Invariant {
  const lastSent = ['uhf', 's-band'].map((name) => world.truth.get(`${name}.lastSent`));
  let silentSince = Infinity;
  let liftedAt = -Infinity;
  tracker.updates.subscribe(({ command, completed, at }) => {
    if (command.type.name === 'startTransmitting') [silentSince, liftedAt] = [Infinity, world.now];
    else if (command.type.name === 'stopTransmitting' && completed && at > liftedAt)
      silentSince = Math.min(silentSince, toSeconds(world.now + LONGEST_FRAME));
  });
  return {
    name: 'stays-silent',
    about: 'Once it has acknowledged stopTransmitting, no radio sends until startTransmitting',
    recoveryTime: 0,
    check: () =>
      silentSince < Infinity && lastSent.some((truth) => Number(truth?.read()) > silentSince)
        ? 'a radio has sent, against an order that was acknowledged'
        : undefined,
  };
}

export function referencePromises(observed: Observed): Invariant[] {
  const { platform, eps, fluidics, masses, watch, flown } = observed;
  const { world, space, battery, channels } = platform;
  const sinceLed = (computer: string): number => world.now - (watch.ledAt[computer] ?? -Infinity);
  return [
    {
      name: 'quiet-after-ejection',
      about: 'For 30 minutes nothing burns and the radios are off',
      recoveryTime: 0,
      check: watchSilence([...eps.resistors, channels.comms], flown),
    },
    {
      name: 'burns-one-at-a-time',
      about: 'No two resistors burn at once',
      recoveryTime: 0,
      check: watchSupplies(eps.resistors, () =>
        eps.resistors.filter(({ isOn }) => isOn).length > 1 ? 'two burnt at once' : undefined,
      ),
    },
    {
      name: 'one-master',
      about: 'The two computers never lead at once',
      recoveryTime: 0,
      check: () =>
        Math.max(sinceLed('obc-a'), sinceLed('obc-b')) <= seconds(1)
          ? 'both have led within a second'
          : undefined,
    },
    {
      name: 'chip-never-freezes',
      about: 'Once fluid has flowed, the chip stays above 0 °C',
      recoveryTime: 0,
      check: () =>
        fluidics.hasFluid && masses.chip.celsius <= 0
          ? `it is at ${masses.chip.celsius.toFixed(1)} °C`
          : undefined,
    },
    {
      name: 'has-a-master',
      about: 'Once the EPS has run for 10 s, a computer leads',
      recoveryTime: TAKE_OVER,
      check() {
        const isLeaderless = Math.min(sinceLed('obc-a'), sinceLed('obc-b')) > LONGEST_HANDOVER;
        return isLeaderless && eps.computer.uptime > TAKE_OVER
          ? 'no computer is leading'
          : undefined;
      },
    },
    keepsPower(battery),
    staysDetumbled(space, FASTEST_DEG_PER_S, hours(5)),
    {
      name: 'keeps-time',
      about: 'Every running node’s clock is within 500 ms of UTC',
      recoveryTime: minutes(2),
      check: () => findAnyWrongClock(observed),
    },
  ];
}
