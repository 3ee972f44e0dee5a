import { GroundTask } from '../../src/ground/ground-task.js';

/** Runs the clock until the sequence has ended, so the sequence must have a limit of its own. */
export function runToEnd(timeline, sequence) {
  const task = new GroundTask(timeline, sequence);
  timeline.runUntil(Infinity, () => task.ending !== undefined);
  if (!task.ending) throw new Error('The sequence waits for something that cannot come');
  return task.ending.result;
}
