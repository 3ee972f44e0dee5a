import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { upsat } from '../../../src/missions/upsat/index.js';
import { readProgram } from '../../../src/sim/cortex-m/image.js';
import { Simulation } from '../../../src/spacecraft/simulation.js';
import { withFirmware } from '../../../src/spacecraft/with-firmware.js';
import { Campaign } from '../../../src/verify/campaign/campaign.js';
import { fmeaSheetOf } from '../../../src/verify/fmea/verify.js';
import { flatsat, temporaryFolder } from '../../support/cli.js';
import { forF405 } from './bench.js';

const swapped = () =>
  withFirmware(upsat, { obc: readProgram(readFileSync(forF405('upsat-echo.c'))) });

test('firmware in the OBC of upsat has its umbilical, its crystal and the switch of its card', () => {
  const simulation = new Simulation(swapped(), { isCommissioned: true });
  const { world, spacecraft } = simulation;
  const heard = [];
  spacecraft.links.umbilical.received.subscribe((bytes) => heard.push(...bytes));
  simulation.run('5s');
  expect(world.parts.get('card').health).toBe('off');
  spacecraft.links.umbilical.write(Buffer.from('hello'));
  simulation.run('1s');
  expect([String.fromCharCode(...heard), world.parts.get('card').health]).toEqual(['hello', 'ok']);
  expect(Buffer.from(world.memories.get('card').read(510, 2)).toString('hex')).toBe('55aa');
});

test('its sheet and its campaign plan load, and only rows that need our own OBC are set aside', () => {
  const mission = swapped();
  const { failures } = fmeaSheetOf(mission);
  expect(failures.length).toBe(fmeaSheetOf(upsat).failures.length);
  expect(failures.filter(({ unfit }) => unfit).map(({ id }) => id)).toEqual(['U-050', 'U-070']);
  expect(() => new Campaign(mission, {})).not.toThrow();
});

test('verify says why such a row is untested, and still refuses a fault that neither OBC has', () => {
  const [sheet, firmware] = [join(temporaryFolder(), 'fmea.csv'), forF405('upsat-echo.c')];
  const verify = (fault) => {
    const header = 'id,failure mode,inject,detect within,recover within,expect';
    writeFileSync(sheet, `${header}\nA,It fails,${fault},,1 min,\n`);
    return flatsat(['verify', 'upsat', '--failures', sheet, '--firmware', `obc=${firmware}`]);
  };
  expect(verify('obc-memory.dead').stdout).toMatch(/A is untested, since .*obc-memory\.dead/);
  const { status, stderr } = verify('obc-memory.deaf');
  expect([status, stderr]).toEqual([2, expect.stringContaining('obc-memory.deaf')]);
});
