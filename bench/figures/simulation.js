import { fdirBench, hours, reference, simulate } from '../../dist/index.js';
import { Timeline } from '../../dist/core/timeline.js';
import { perCpuSecond, show } from '../measure.js';

/** Flies for an hour, and counts the timers that fire in a simulated second. */
function countTimers({ world: { timeline } }) {
  let fired = 0;
  timeline.runUntil(timeline.now + hours(1), () => void fired++);
  return Math.round(fired / 3600);
}

async function compare(mission, hoursPerRound) {
  const sat = await simulate(mission, { isCommissioned: true });
  const timersPerSecond = countTimers(sat);
  const ours = await perCpuSecond(() => {
    sat.run(hours(hoursPerRound));
    return hoursPerRound * 3600;
  });
  const empty = await perCpuSecond(() => {
    const timeline = new Timeline();
    for (let index = 0; index < timersPerSecond; index++) timeline.every(1e6, () => {}, index);
    timeline.runUntil(hours(48));
    return 48 * 3600;
  });
  show('Simulated seconds per CPU second', [
    [`${mission.name}, with ground and invariants`, ours],
    [`an empty event loop of ${timersPerSecond} timers a second`, empty],
  ]);
}

export default async function () {
  await compare(fdirBench, 6);
  await compare(reference, 3);
}
