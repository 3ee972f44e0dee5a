import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { describePus } from '../../src/ground/pus/xtce.js';
import { toXtce } from '../../src/ground/xtce/space-system.js';
import { benchDictionary as dictionary } from '../support/declared.js';
import { missions } from '../../src/missions/index.js';
import { defineDictionary } from '../../src/protocol/dictionary.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { flatsat } from '../support/cli.js';
import { shapesService } from '../support/shapes.js';

const SCHEMA = '../shared/schemas/SpaceSystem.xsd';

function validate(input) {
  const result = spawnSync('xmllint', ['--noout', '--nonet', '--schema', SCHEMA, '-'], { input });
  if (result.error) throw result.error;
  return result.stderr.toString().trim();
}

async function everyService() {
  const folder = new URL('../../src/protocol/pus/services/', import.meta.url);
  const files = readdirSync(folder).filter((file) => !file.includes('.test.'));
  const modules = await Promise.all(files.map((file) => import(new URL(file, folder).pathname)));
  return modules.flatMap(Object.values).filter((each) => typeof each.messages === 'function');
}

test.each([...missions.keys()])('xmllint accepts the XTCE of %s', (name) => {
  expect(validate(flatsat(['export', 'xtce', name]).stdout)).toBe('- validates');
});

test('xmllint accepts every service and every shape on two nodes, and refuses a wrong element', async () => {
  const services = [...(await everyService()), shapesService];
  const protocol = new PusProtocol([
    definePus(dictionary, { services }),
    definePus(defineDictionary({ name: 'power unit', apid: 2 }), { services }),
  ]);
  const xtce = toXtce({ name: 'all', ...describePus(protocol) });
  expect(validate(xtce)).toBe('- validates');
  expect(validate(xtce.replace('<EntryList>', '<EntryList><Wrong/>'))).toContain(
    'fails to validate',
  );
});
