import { expect, test } from 'vitest';
import { days, minutes, toSeconds } from '../../src/core/time.js';
import { reference } from '../../src/missions/reference/index.js';
import { simulate } from '../../src/missions/simulate.js';
import { readMonitorSheet } from '../../src/ground/sheets/monitor-sheet.js';
import { csvSheet } from '../../src/ground/sheets/sheet.js';
import { beforePasses } from '../support/passes.js';

/** The mission's own sheet, with a minute for each day of silence, just before a pass. */
async function fly(fault, resetAt) {
  const sheet = reference.monitorSheets.standard.replace(
    /(comms\.groundSilence,.*< )(\d+)/g,
    (_, row, limit) => row + toSeconds(minutes(limit / toSeconds(days(1)))),
  );
  const monitors = readMonitorSheet(csvSheet(sheet, 'monitors.csv'), reference);
  const { elements, start } = beforePasses(0);
  const sat = await simulate(reference, { elements, start, monitors, isCommissioned: true });
  sat.run('30s');
  sat.inject(fault);
  if (resetAt) sat.inject('comms.reset', resetAt);
  sat.run('250s');
  return sat;
}

test('RF-20 a day without a valid telecommand restarts the radio, which cures a deaf one', async () => {
  const sat = await fly('uhf.deaf');
  expect(sat.ground.value('comms.groundSilence')).toBeLessThan(20);
  expect(sat.spacecraft.mode()).toBe('nominal');
});

test('RF-20 three days without one end in safe mode, though COMMS is reset on the way', async () => {
  const sat = await fly('station.down', '130s');
  expect(sat.spacecraft.mode()).toBe('safe');
});
