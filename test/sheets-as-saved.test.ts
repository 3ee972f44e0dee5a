import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { minutes } from '../src/core/time.js';
import { readSheetFile } from '../src/host/sheet-file.js';
import { fdirBench } from '../src/missions/index.js';
import { verify } from '../src/verify/fmea/verify.js';
import { readFailureSheet } from '../src/verify/sheets/fmea-sheet.js';
import { readMonitorSheet } from '../src/ground/sheets/monitor-sheet.js';
import { flatsat, temporaryFolder } from './support/cli.js';
import {
  FAILURE_HEADER,
  failureRows,
  failuresFrom,
  MONITOR_HEADER,
  monitorsFrom,
} from './support/sheets.js';

const pathOf = (name) => `test/fixtures/sheets/${name}`;
const failuresIn = async (path) => readFailureSheet(await readSheetFile(path), fdirBench);
const monitorsIn = async (path) => readMonitorSheet(await readSheetFile(path), fdirBench);

/** A copy of a workbook, with one change in one of its parts. */
function changed(name, part, from, to) {
  const files = unzipSync(readFileSync(pathOf(name)));
  const text = strFromU8(files[`xl/${part}.xml`]);
  expect(text.replace(from, to)).not.toBe(text);
  const path = join(temporaryFolder(), name);
  writeFileSync(path, zipSync({ ...files, [`xl/${part}.xml`]: strToU8(text.replace(from, to)) }));
  return path;
}

describe('an FMEA', () => {
  test.each([
    ['control.xlsx', ['fail']],
    ['merged-expect.xlsx', ['pass', 'fail']],
    ['two-tabs.xlsx', ['pass', 'fail']],
    ['hidden-old-tab.xlsx', ['fail']],
    ['fmea-untestable-row.csv', ['pass', 'untested']],
  ])('%s gives %j', async (name, verdicts) => {
    const { trials } = verify(fdirBench, {
      failures: await failuresIn(pathOf(name)),
      watch: minutes(1),
    });
    expect(trials.map(({ verdict }) => verdict)).toEqual(verdicts);
  });

  test.each([
    ['error-cells.xlsx', 'row 2, column "detect within": cell D2 holds the error #N/A'],
    ['uncomputed-formula.xlsx', 'cell D2 has a formula with no stored value'],
    ['ref-error-id.csv', 'row 3, column "id": cell A3 holds the error #REF!'],
  ])('%s is refused', (name, message) => expect(failuresIn(pathOf(name))).rejects.toThrow(message));

  test('names the tabs that it was read from', () => {
    const { status, stdout } = flatsat([
      'verify',
      'fdir-bench',
      '--failures',
      pathOf('two-tabs.xlsx'),
    ]);
    expect([status, stdout]).toEqual([1, expect.stringContaining('("Sensor 1", "Sensor 2")')]);
  });

  test.each([
    [
      'two-tabs.xlsx',
      'worksheets/sheet2',
      '>expect<',
      '>expected<',
      'sheet "Sensor 2": row 1: the column "expect" is missing',
    ],
    [
      'two-tabs.xlsx',
      'worksheets/sheet2',
      '>F-2<',
      '>F-1<',
      'row 2 of sheet "Sensor 1" has this id',
    ],
    [
      'control.xlsx',
      'workbook',
      'state="visible"',
      'state="veryHidden"',
      'only the hidden sheet "FMEA"',
    ],
    [
      'control.xlsx',
      'worksheets/sheet1',
      /(r="[A-F]?)2"/g,
      '$190000"',
      'cell A90000: a sheet may have at most',
    ],
  ])('%s is refused with a change in %s: %s', (name, part, from, to, message) =>
    expect(failuresIn(changed(name, part, from, to))).rejects.toThrow(message),
  );

  test('a formula whose stored value is empty is an empty cell', async () => {
    const path = changed(
      'uncomputed-formula.xlsx',
      'worksheets/sheet1',
      /(<c r="[DF]2")>(<f>.*?<\/f>)<v \/>/g,
      '$1 t="str">$2<v></v>',
    );
    expect((await failuresIn(path)).failures).toMatchObject([
      { detectWithin: undefined, expect: [] },
    ]);
  });

  test.each(['#N/A', '#NV', '#BEZUG!', '#¡VALOR!', '#DIV/0!', '#NAME?', 'Err:502', '#####'])(
    '%s is neither a comment, a title nor an empty cell',
    (error) => {
      for (const row of [
        `${error},,sensor1.dead,,5s,`,
        `${error},,,,,`,
        `F,,${error},,5s,`,
        `F,,sensor1.dead,,5s,${error}`,
      ])
        expect(() => failureRows(row)).toThrow(`holds the error ${error}`);
      const [failure] = failuresFrom(
        `owner,${FAILURE_HEADER}\n${error},F,,sensor1.dead,,5s,`,
      ).failures;
      expect(failure.columns).toEqual({ owner: error });
    },
  );

  test('an expectation under a heading of another unit is refused', () => {
    expect(() => failuresFrom(`${FAILURE_HEADER} (K)\nF,,sensor1.dead,,5s,t2 < 300`)).toThrow(
      'it must be in °C',
    );
  });
});

describe('a monitor sheet', () => {
  test.each([
    [
      'heading-kelvin.csv',
      `row 2, column "nominal": the heading's unit is "K", and it must be in °C`,
    ],
    ['thousands-and-superscript.csv', 'in "60.000" the point may mark thousands or decimals'],
    ['stray-cell.xlsx', 'cell ZZ99999: a sheet may have at most 5000 rows'],
  ])('%s is refused', (name, message) => expect(monitorsIn(pathOf(name))).rejects.toThrow(message));

  test('a far cell that is only coloured is none', async () => {
    expect((await monitorsIn(pathOf('formatted-far-cell.xlsx'))).monitors).toHaveLength(1);
  });

  const sheet = (separator, interval, nominal, heading = 'nominal') =>
    monitorsFrom(
      [
        MONITOR_HEADER.replace('nominal', heading).split(','),
        [1, 't1', '', interval, 2, nominal, 1, ''],
      ]
        .map((cells) => cells.join(separator))
        .join('\n'),
    ).monitors[0];

  test.each([
    [';', '1 s', '< 1.000', 'may mark thousands'],
    ['\t', '60.000 ms', '< 5', 'may mark thousands'],
    [',', '1 s', '< 10³', 'is not a number'],
    [',', '1 s', '< 10⁻³', 'is not a number'],
    [',', '1 s', '< 1½', 'is not a number'],
    [',', '10³ ms', '< 5', 'is not a duration'],
  ])('with the separator %j, %s and %s are refused', (separator, interval, nominal, message) => {
    expect(() => sheet(separator, interval, nominal)).toThrow(message);
  });

  test.each([
    [',', '1.500 s', 'nominal (°C)'],
    [';', '1,500 s', 'nominal [degC]'],
    [';', '1.5 s', 'nominal (range)'],
    ['\t', '1.5000 s', 'nominal (min..max)'],
  ])('with the separator %j, %s under "%s" is read', (separator, interval, heading) => {
    expect(sheet(separator, interval, '0..9', heading)).toMatchObject({
      interval: 1.5e6,
      check: { high: 9 },
    });
  });
});
