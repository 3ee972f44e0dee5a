import { expect, onTestFinished, test, vi } from 'vitest';
import { Events } from '../src/flight/kernel/events.js';
import { fdirBench, simulate } from '../src/index.js';
import { benchProfile as profile } from './support/declared.js';
import { SYSTEM_EVENTS } from '../src/protocol/system-entries.js';
import { retainedBytes, sendMutated } from './support/mutation.js';
import { ask } from './support/rig.js';

test('mutated commands of every type cause no exception, hang or growth, and the bench lives on', async () => {
  // Heard on board, since commands may turn off both the event and the downlink.
  const raised = vi.spyOn(Events.prototype, 'raise');
  onTestFinished(() => raised.mockRestore());
  const sat = await simulate(fdirBench);
  const send = (seed, only) => {
    const { problems, completed } = sendMutated({ sat, profile }, { seed, rounds: 15, only });
    const { taskFailed, taskStalled } = SYSTEM_EVENTS;
    expect(
      raised.mock.calls.filter(([id]) => id === taskFailed.id || id === taskStalled.id),
    ).toEqual([]);
    // To refuse an upload of junk, and log why, is right.
    expect(
      problems.filter((each) => !/^firmware: the upload to slot . is refused/.test(each)),
    ).toEqual([]);
    raised.mockClear();
    return completed.size;
  };
  const keepsTalking = ({ service }) => service !== 14;
  expect(send(1, keepsTalking)).toBeGreaterThan(120);
  const before = retainedBytes();
  expect(send(2, keepsTalking)).toBeGreaterThan(120);
  send(3, () => true);
  // What it has written to its memories is kept, and is no leak.
  expect(retainedBytes() - before).toBeLessThan(4e6);
  sat.inject('obc.reset');
  sat.run('10s');
  expect(ask(sat, 'ping')).toEqual([{}]);
});
