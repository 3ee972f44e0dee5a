import { formatCall } from '../../core/text.js';
import { hours } from '../../core/time.js';
import { SYSTEM_EVENTS } from '../../protocol/system-entries.js';
import type { RadioPath } from '../../sim/radio/radio-path.js';
import type { World } from '../../sim/world.js';
import type { Probe } from '../../spacecraft/campaign-plan.js';
import type { Invariant } from '../../spacecraft/invariants.js';
import { LONGEST_CYCLE, unlessBrief } from '../../spacecraft/invariant-checks.js';

/** A deaf receiver looks like a quiet ground, which most designs put up with for a day. */
const USUAL_RADIO_OUTAGE = hours(25);

export function neverThrows(world: World): Invariant {
  let problem: string | undefined;
  world.resets.subscribe((reset) => {
    if ('error' in reset) problem ??= `an error escaped on ${reset.node}: ${reset.detail ?? ''}`;
  });
  world.onBoard.news.subscribe((news) => {
    if (news.kind === 'event' && news.eventId === SYSTEM_EVENTS.taskFailed.id)
      problem ??= `${news.node} raises ${formatCall({ name: 'taskFailed', args: news.data })}`;
  });
  return {
    name: 'never-throws',
    about: 'No task fails, and no error escapes the kernel',
    recoveryTime: 0,
    check: () => problem,
  };
}

export function keepsItsLink(world: World, path: RadioPath, probe: Probe): Invariant {
  return {
    name: 'keeps-its-link',
    about: 'In an ordinary pass, its radio would hear the station and be heard',
    recoveryTime: probe.longestRadioOutage ?? USUAL_RADIO_OUTAGE,
    isVital: true,
    check: unlessBrief(world, LONGEST_CYCLE, () => path.findBreak()),
  };
}
