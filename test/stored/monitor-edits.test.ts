import { expect, onTestFinished, test } from 'vitest';
import { StateFolder } from '../../src/host/state/state-folder.js';
import { reference, simulate } from '../../src/index.js';
import { ask } from '../support/rig.js';
import { oldFolder } from '../support/stored.js';

/** By node, the monitor that was disabled, and the one whose upper limit became 77. */
const EDITS = { obc: [100], eps: [200, 201], adcs: [300, 305], comms: [400, 413], payload: [500] };
const ADDED = 900;

// Edits are kept under their sheet's fingerprint. So a change of this sheet needs a migration.
test('monitor edits that release 2464651 stored for the reference satellite are in force, beside every row of its sheet', async () => {
  const folder = new StateFolder(oldFolder('reference-edits'), reference.name);
  onTestFinished(() => folder.close());
  const sat = await simulate(reference, { start: folder.resumeAt(), isCommissioned: true });
  folder.attach(sat.world, { resumesClocks: true });
  sat.run('20s');
  for (const [node, [disabled, ...changed]] of Object.entries(EDITS)) {
    const rows = sat.monitors.monitors.filter((row) => row.node === node);
    expect(ask(sat, `${node}.reportMonitorStatus`)[0].monitors).toEqual(
      [...rows.map(({ monitorId }) => monitorId), ADDED].map((monitorId) => ({
        monitorId,
        enabled: monitorId !== disabled,
      })),
    );
    for (const id of [...changed, ADDED]) {
      const [{ monitors }] = ask(sat, `${node}.reportMonitors`, { monitorIds: [id] });
      expect(monitors[0].check.high).toBe(77);
    }
  }
});
