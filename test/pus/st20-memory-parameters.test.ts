import { expect, test } from 'vitest';
import { fromHex } from '../../src/core/bytes.js';
import { bool, f64, u8 } from '../../src/core/layout/index.js';
import { serveHousekeeping } from '../../src/flight/pus/services/st03-housekeeping.js';
import { serveStatistics } from '../../src/flight/pus/services/st04-statistics.js';
import { serveMemory } from '../../src/flight/pus/services/st06-memory.js';
import { serveParameters } from '../../src/flight/pus/services/st20-parameters.js';
import { housekeepingService } from '../../src/protocol/pus/services/st03-housekeeping.js';
import { statisticsService } from '../../src/protocol/pus/services/st04-statistics.js';
import { memoryService } from '../../src/protocol/pus/services/st06-memory.js';
import { parameterService } from '../../src/protocol/pus/services/st20-parameters.js';
import { memoryRig } from '../support/memories.js';
import { ask, refusals, sendData } from '../support/rig.js';

const parameters = {
  probe: { id: 1, type: f64, relocatable: true, writable: true, about: '' },
  small: { id: 2, type: u8, relocatable: true, about: '' },
  flag: { id: 3, type: bool, relocatable: true, about: '' },
  fixed: { id: 4, type: f64, about: '' },
};

async function start() {
  const bench = await memoryRig({
    dictionary: { parameters },
    services: [parameterService, memoryService, statisticsService, housekeepingService],
    serve: (own) => [
      serveParameters(own.memories),
      serveMemory(own),
      serveStatistics(),
      serveHousekeeping(),
    ],
  });
  const { sat } = bench;
  const define = (parameterId, ptc, pfc, place) =>
    refusals(sat, place?.object ? 'defineObjectParameters' : 'defineMemoryParameters', {
      definitions: { parameterId, memory: 'fram', offset: 0, ptc, pfc, ...place },
    });
  const read = (parameterIds) =>
    ask(sat, 'reportParameters', { parameterIds })[0].parameters[0].value;
  const set = (parameterId, value) =>
    refusals(sat, 'setParameters', { parameters: { parameterId, value } });
  return { ...bench, define, read, set };
}

test('TC[20,4] makes a parameter show what memory holds, in each format', async () => {
  const { plant, define, read } = await start();
  plant('fram', 0, fromHex('c028000000000000'));
  const formats = [
    [1, 0, 1],
    [1, 8, 1],
    [2, 3, 6],
    [3, 0, 12],
    [3, 12, 0xc028],
    [3, 15, 0xc02800000000],
    [3, 18, 3],
    [4, 4, -64],
    [4, 8, -1022],
    [5, 1, -2.625],
    [5, 2, -12],
  ];
  for (const [ptc, pfc, value] of formats)
    expect([ptc, pfc, define('probe', ptc, pfc), read('probe')]).toEqual([ptc, pfc, [], value]);
  define('flag', 1, 0);
  expect(read('flag')).toBe(true);
});

test('what samples a bound parameter follows the memory, and NaN stands for a dead chip', async () => {
  const { sat, plant, define, read } = await start();
  define('probe', 3, 4);
  ask(sat, 'defineStatistics', { definitions: { parameterId: 'probe', interval: '1s' } });
  sat.run('1s');
  plant('fram', 0, Uint8Array.of(5));
  sat.run('1s');
  expect(ask(sat, 'reportStatistics')[0].parameters).toMatchObject([{ minimum: 5, maximum: 255 }]);
  sat.inject('fram.dead');
  expect(read('probe')).toBe('NaN');
});

test('an integer on a dead chip is not passed off as 0', async () => {
  const { sat, plant, define, read } = await start();
  plant('fram', 0, Uint8Array.of(5));
  define('small', 3, 4);
  ask(sat, 'defineStatistics', { definitions: { parameterId: 'small', interval: '1s' } });
  sat.run('2s');
  sat.inject('fram.dead until=5s');
  sat.run('3s');
  expect(refusals(sat, 'reportParameters', { parameterIds: 'small' })).toEqual(['device-failed']);
  expect(ask(sat, 'reportStatistics')[0].parameters).toMatchObject([{ minimum: 5, samples: 2 }]);
  sat.run('3s');
  expect(read('small')).toBe(5);
});

test.each([
  ['once', { parameterIds: ['small', 'uptime'], sampledSets: [] }],
  ['sampled', { parameterIds: ['uptime'], sampledSets: [{ samples: 2, parameterIds: ['small'] }] }],
])(
  'housekeeping leaves out an integer on a dead chip, read %s, and sends the rest',
  async (_, contents) => {
    const { sat, heard, plant, define } = await start();
    plant('fram', 0, Uint8Array.of(5));
    define('small', 3, 4);
    ask(sat, 'createHousekeeping', { structureId: 9, interval: '1s', ...contents });
    ask(sat, 'enableHousekeeping', { structureIds: [9] });
    const sampledIn = (duration) => {
      const from = heard.length;
      sat.run(duration);
      return heard
        .slice(from)
        .flatMap(({ meaning }) => meaning.samples ?? [])
        .map(({ parameter }) => parameter.name);
    };
    expect(sampledIn('2.1s')).toContain('small');
    sat.inject('fram.dead until=4s');
    expect(sampledIn('3s')).toEqual(['uptime', 'uptime', 'uptime']);
    sat.run('2s');
    expect(sampledIn('1s')).toContain('small');
    expect(heard.at(-1).name).toBe('housekeeping');
    expect(heard.flatMap(({ meaning }) => meaning.log?.text ?? [])).toEqual([
      'housekeeping 9 goes as TM[20,2], with no reading of small',
    ]);
  },
);

test('TC[20,4] and TC[20,5] refuse what does not fit, and keep the former definition', async () => {
  const { plant, define, read } = await start();
  plant('fram', 258, Uint8Array.of(7));
  expect(define('small', 3, 4, { object: 'table', offset: 2 })).toEqual([]);
  const refused = [
    define('small', 3, 5),
    define('small', 4, 0),
    define('small', 5, 1),
    define('probe', 3, 16),
    define('probe', 8, 4),
    define('small', 3, 4, { offset: 8192 }),
    define('small', 3, 4, { object: 'table', offset: 16 }),
  ];
  expect(refused).toEqual(Array(7).fill(['bad-data']));
  expect(define('small', 3, 4, { object: 'none' })).toEqual(['unknown-id']);
  expect(define('fixed', 3, 4)).toEqual(['read-only']);
  expect(read('small')).toBe(7);
});

test('TC[20,3] writes a bound parameter through, unless the memory is protected', async () => {
  const { sat, define, set, cells } = await start();
  define('probe', 4, 8);
  define('small', 3, 4);
  expect(set('probe', -2048)).toEqual([]);
  expect([set('probe', 2048), set('probe', 0.5), set('small', 1)].flat()).toEqual([
    'bad-data',
    'bad-data',
    'read-only',
  ]);
  ask(sat, 'protectMemory', { memory: 'fram' });
  expect(set('probe', 1)).toEqual(['protected']);
  expect(cells('fram', 0, 3)).toBe('800fff');
});

test('TC[20,6] gives TM[20,7] for the parameters that are bound', async () => {
  const { sat, define } = await start();
  expect(sendData(sat, 20, 4, '0001 0001 0001 00000010 05 02').failures).toEqual([]);
  define('small', 3, 4, { object: 'table', offset: 2 });
  const table = '7461626c65'.padEnd(48, '0');
  const both = `0002 0001 0001 00 00000010 0502 0002 0001 01 ${table} 00000002 0304`;
  expect(sendData(sat, 20, 6, '0002 0001 0002').replies).toEqual([both.replaceAll(' ', '')]);
  expect(sendData(sat, 20, 6, '0001 0004')).toEqual({
    failures: ['unknown-id'],
    replies: ['0000'],
  });
});
