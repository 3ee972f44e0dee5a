import { expect, test } from 'vitest';
import { seconds } from '../src/core/time.js';
import { formatUtc } from '../src/core/utc.js';
import { Archive } from '../src/host/archive/archive.js';
import { Recorder } from '../src/host/archive/recorder.js';
import { StateFolder } from '../src/host/state/state-folder.js';
import { fdirBench } from '../src/missions/index.js';
import { Simulation } from '../src/spacecraft/simulation.js';
import { temporaryFolder } from './support/cli.js';

function runOn(path, fly) {
  const folder = new StateFolder(path, fdirBench.name);
  const sat = new Simulation(fdirBench, { start: folder.resumeAt() });
  folder.attach(sat.world, { resumesClocks: true });
  const recorder = new Recorder(sat, Archive.open(path));
  sat.run('2s');
  fly(sat);
  recorder.commit();
  const history = recorder.archive.commands({ limit: 100 }).toReversed();
  recorder.close();
  folder.close();
  return history.map(({ origin, name, status }) => `${origin} ${name} ${status}`);
}

test('a command that was scheduled before a restart is in the history when it runs', () => {
  const path = temporaryFolder();
  runOn(path, ({ ground, world }) => {
    ground.send('enableSchedule');
    const at = formatUtc(world.start + seconds(20));
    ground.send('insertActivities', { activities: [{ at, command: 'saveConfiguration' }] });
  });
  const history = runOn(path, (sat) => {
    // Counted from zero again, one of these would take the place of the one that waits.
    for (let count = 0; count < 3; count++) sat.ground.send('ping');
    sat.run('30s');
  });
  expect(history.slice(1)).toEqual([
    'ground insertActivities completed',
    ...Array(3).fill('ground ping completed'),
    'on-board saveConfiguration completed',
  ]);
});
