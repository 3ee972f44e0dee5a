import { seconds, toSeconds } from '../../core/time.js';
import type { Ground } from '../../ground/ground.js';
import type { World } from '../../sim/world.js';
import { type Flight, staysOff, type Waiver } from '../../spacecraft/campaign-plan.js';
import type { Invariant } from '../../spacecraft/invariants.js';

/** What is on the air when the order comes may be finished. */
const LONGEST_FRAME = seconds(1);

/** The order counts from when it was acknowledged, until the one that lifts it is on its way. */
export function staysSilent(world: World, { tracker }: Ground): Omit<Invariant, 'name'> {
  const lastSent = ['uhf', 's-band'].flatMap((name) => world.truth.get(`${name}.lastSent`) ?? []);
  let silentSince = Infinity;
  let liftedAt = -Infinity;
  tracker.updates.subscribe(({ command, completed, at }) => {
    if (command.type.name === 'startTransmitting') [silentSince, liftedAt] = [Infinity, world.now];
    else if (command.type.name === 'stopTransmitting' && completed && at > liftedAt)
      silentSince = Math.min(silentSince, toSeconds(world.now + LONGEST_FRAME));
  });
  return {
    about: 'Once it has acknowledged stopTransmitting, no radio sends until startTransmitting',
    recoveryTime: 0,
    check: () =>
      silentSince < Infinity && lastSent.some((truth) => Number(truth.read()) > silentSince)
        ? 'a radio has sent, against an order that was acknowledged'
        : undefined,
  };
}

/** From when the order may have arrived, until one that was sent later has lifted it. */
export function isToldToBeSilent({ ground }: Flight): () => boolean {
  let orderId = 0;
  ground.tracker.updates.subscribe(({ id, command, completed, steps }) => {
    const { name } = command.type;
    if (name === 'stopTransmitting' && steps.length === 0) orderId = Math.max(orderId, id);
    else if (name === 'startTransmitting' && completed && id > orderId) orderId = 0;
  });
  return () => orderId > 0;
}

export function radioWaivers(hasSBand: boolean): Waiver[] {
  return [
    {
      after: [...staysOff('uhf-switch'), 'uhf.dead', 'uhf.mute', 'uhf.weak'],
      breaks: ['keeps-its-radio', 'keeps-its-link'],
      why: 'There is one UHF radio.',
    },
    {
      after: ['uhf-switch.stuck-on + uhf.deaf'],
      breaks: ['keeps-its-link'],
      why: 'A deaf receiver looks like a quiet ground, for which only its own switch is cycled.',
    },
    {
      after: hasSBand ? ['s-band-switch.stuck-on'] : [],
      breaks: ['stays-silent'],
      why: 'S-band sends a carrier whenever it has power, and the switch before its own also feeds the receiver.',
    },
  ];
}
