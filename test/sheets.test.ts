import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { readSheetFile } from '../src/host/sheet-file.js';
import { fdirBench } from '../src/missions/index.js';
import { readFailureSheet } from '../src/verify/sheets/fmea-sheet.js';
import { readMonitorSheet } from '../src/ground/sheets/monitor-sheet.js';
import { csvSheet } from '../src/ground/sheets/sheet.js';
import { temporaryFolder } from './support/cli.js';
import {
  FAILURE_HEADER,
  failureRows,
  failuresFrom,
  MONITOR_HEADER,
  monitorRows,
  monitorsFrom,
} from './support/sheets.js';

const { hardened } = fdirBench.monitorSheets;
const failures = fdirBench.failureSheets.published;
const meaningOf = ({ monitors, actions }) => ({
  monitors,
  events: actions.map(({ eventId }) => eventId),
});
const eachLine = (text, change) => text.trim().split('\n').map(change).join('\n');
const windows1252 = (text) =>
  Buffer.from(text.replaceAll('–', '\x96').replaceAll('…', '\x85'), 'latin1');

function saved(content, name = 'sheet.csv') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return readSheetFile(path);
}

function workbook(pages) {
  const cell = (text) => (text === '' ? null : /^\d+$/.test(text) ? Number(text) : text);
  const sheets = Object.entries(pages).map(([sheet, text]) => ({
    sheet,
    data: (csvSheet(text, '').grids[0]?.cells ?? [[text]]).map((row) => row.map(cell)),
  }));
  return writeXlsxFile(sheets).toBuffer();
}

describe('a sheet reads alike', () => {
  test.each(
    Object.entries({
      'with a BOM and CRLF': `\ufeff${hardened.replaceAll('\n', '\r\n')}`,
      'in UTF-16, with tabs': Buffer.from(`\ufeff${hardened.replaceAll(',', '\t')}`, 'utf16le'),
      'in big-endian UTF-16': Buffer.from(`\ufeff${hardened}`, 'utf16le').swap16(),
      'in Windows-1252, with dashes and degrees': windows1252(
        hardened.replaceAll('-40..100', '–40 °C … 100 °C'),
      ),
      'with semicolons and decimal commas': `sep=;\n${hardened.replaceAll(',', ';').replaceAll('1.5', '1,5').replaceAll('500 ms', '0,500 s')}`,
      'with titles, comments and empty rows': `Monitors, issue 3\n\n${hardened.replace('\n4,', '\n,,,,,,,\nRange checks\n# 4,t1\n4,')}\n\n`,
      'in capitals': hardened.toUpperCase(),
      'in small letters': hardened.toLowerCase(),
      'with extra columns on both sides': eachLine(
        hardened,
        (line, index) => `${index ? 'Ana' : 'owner'},${line},"${index ? 'a, b' : 'notes'}"`,
      ),
      'with its columns reversed': eachLine(hardened, (line) => line.split(',').reverse().join()),
      'with typeset signs': hardened
        .replaceAll('!=', '≠')
        .replaceAll('-1.5..1.5', '±1.5')
        .replaceAll('-40..', '−40 to ')
        .replaceAll(' ms', '\u00a0ms'),
      'with the unit in the heading': hardened
        .replace('interval', 'Interval (ms)')
        .replaceAll(' ms', ''),
      'with a dash for a range': hardened
        .replaceAll('-40..100', '-40 – 100')
        .replaceAll('-1.5..1.5', '-1.5-+1.5'),
    }),
  )('%s', async (_, content) => {
    expect(meaningOf(readMonitorSheet(await saved(content), fdirBench))).toEqual(
      meaningOf(monitorsFrom(hardened)),
    );
  });

  test('from a workbook that holds a cover and both tables', async () => {
    const sheet = await saved(
      await workbook({ Cover: 'FDIR design', FMEA: failures, Monitors: `Title\n\n${hardened}` }),
      'design.xlsx',
    );
    expect(meaningOf(readMonitorSheet(sheet, fdirBench))).toEqual(
      meaningOf(monitorsFrom(hardened)),
    );
    expect(readFailureSheet(sheet, fdirBench).failures).toEqual(failuresFrom(failures).failures);
  });

  test.each([
    ['Датчик не отвечает', Buffer.from('Датчик не отвечает')],
    ['Fühler zu heiß', Buffer.from('Fühler zu heiß', 'latin1')],
  ])('and keeps the description %s', async (mode, bytes) => {
    const content = Buffer.concat([
      Buffer.from(`${FAILURE_HEADER}\nF,`),
      bytes,
      Buffer.from(',sensor1.dead,2s,5s,'),
    ]);
    expect(readFailureSheet(await saved(content), fdirBench).failures[0].mode).toBe(mode);
  });

  test('with a decimal comma, a unit and a typeset minus in a fault', () => {
    const [failure] = failuresFrom(
      'ID;Failure Mode;Inject;Detect within;Recover within;Expect\nF;;Sensor1.Offset by=−2,5 °C;1,5 s;≤ 5 s;T1 ≥ 20,5',
    ).failures;
    expect(failure).toMatchObject({
      faults: ['sensor1.offset by=-2.5 °C'],
      detectWithin: 1.5e6,
      expect: [{ name: 't1', operator: '>=', operand: 20.5 }],
    });
  });
});

test.each([
  ['t1Status', '!= TIMEOUT', { type: 'expected', mask: 1, value: 0 }],
  ['t1Status', '!= DISABLED', { type: 'expected', mask: 2, value: 0 }],
  ['t1Status', 'NOMINAL', { type: 'expected', mask: 255, value: 0 }],
  ['t1', '≤ 50', { high: 50 }],
  ['t1', '< 50', { high: 50 - 2 ** -18 }],
  ['t1', '> -40', { low: -40 + 2 ** -18 }],
  ['t1', '< 0', { high: -(2 ** -149) }],
  ['t1', '25 ± 5', { low: 20, high: 30 }],
  ['t1', '-4e1..-1e-1', { low: -40, high: Math.fround(-0.1) }],
  ['tMcu', '< 50', { high: 49.99 }],
  ['bootCount', '< 3', { low: 0, high: 2 }],
  ['t1', 'delta -1..1 over 4', { type: 'delta', low: -1, high: 1, count: 4 }],
])('%s %s compiles to %j', (parameter, nominal, check) => {
  expect(monitorRows(`0,${parameter},,1s,1,${nominal},1,`).monitors[0].check).toMatchObject(check);
});

describe('a wrong sheet is refused with its place and cause', () => {
  test.each([
    ['1,t1Staus,,1s,2,!= TIMEOUT,1,', 'parameter', 'did you mean "t1Status"'],
    ['1,t1,t1Status = NOMINL,1s,2,< 5,1,', 'valid when', 'did you mean "NOMINAL"'],
    ['1,t1,t2 < 5,1s,2,< 5,1,', 'valid when', 'PUS cannot express'],
    [
      '1,t1,t1Status = NOMINAL and t2Status = NOMINAL,1s,2,< 5,1,',
      'valid when',
      'PUS cannot express',
    ],
    ['1,t1Status,,1s,2,!= NOMINAL,1,', 'nominal', 'no mask tells NOMINAL'],
    ['1,t1,,1s,2,!= 5,1,', 'nominal', 'PUS cannot express'],
    ['1,t1,,1s,2,100..-40,1,', 'nominal', 'no value lies in'],
    ['1,t1,,1s,2,< NaN,1,', 'nominal', 'finite'],
    ['1,t1,,1s,2,< 122 °F,1,', 'nominal', 'must be in °C'],
    ['1,t1,,500,2,< 5,1,', 'interval', 'write a number and a unit'],
    ['1,t1,,"1,000 ms",2,< 5,1,', 'interval', 'thousands or decimals'],
    ['1,t1,,1ms,2,< 5,1,', 'interval', 'from 50 ms'],
    ['1,t1,,1s,0,< 5,1,', 'repetitions', 'outside 1 to'],
    ['1,t1,,1s,2,< 5,300,', 'event', 'cannot raise'],
    ['0,t1,,1s,2,< 5,1,', 'id', 'row 2 has this id'],
    ['1,t1,,1s,2,< 5,2,restartSensr sensor=1', 'action', 'did you mean "restartSensor"'],
    ['1,t1,,1s,2,< 5,2,restartSensor sensor=3', 'action', 'outside 1 to 2'],
    ['1,t1,,1s,2,< 5,2,set t1=0', 'action', 'read-only'],
    ['1,t1,,1s,2,< 5,,ping', 'action', 'needs an event'],
    ['1,t1,,1s,2,< 5,1,restartSystem', 'action', 'row 2 gives event 1 another'],
  ])('%s', (row, column, cause) => {
    const read = () => monitorRows('0,t2,,1s,2,< 5,1,ping', '', row);
    expect(read).toThrow(`monitors.csv, row 4, column "${column}": `);
    expect(read).toThrow(cause);
  });

  test.each([
    [
      'F,,sensor1.ded,2s,5s,',
      'column "inject": unknown fault "sensor1.ded"; did you mean "sensor1.dead"',
    ],
    ['F,,sensor1.dead,2s,,', 'column "recover within": the cell is empty'],
    ['F,,sensor1.dead,2s,31d,', 'at most 30 d'],
    ['F,,sensor1.dead,2s,5s,bootCont = 2', 'did you mean "bootCount"'],
    [
      'F,Dead, for good,sensor1.dead,2s,5s,t1Status = DISABLED',
      'row 2: it has more cells than the header',
    ],
    ['F,"Dead,sensor1.dead,2s,5s,', 'row 2: a quotation mark is never closed'],
    ['', 'no failure below the header'],
  ])('%s', (row, message) => expect(() => failureRows(row)).toThrow(message));

  test('a misspelt column is not taken for an extra one', () => {
    expect(() => monitorsFrom(hardened.replace('valid when', 'valid wen'))).toThrow(
      '"valid when" is missing; is "valid wen" meant',
    );
  });

  test('a workbook’s rows keep their numbers', async () => {
    const sheet = await saved(await workbook({ A: 'x', B: `\n\n${MONITOR_HEADER}\n\n1,nothing` }));
    expect(() => readMonitorSheet(sheet, fdirBench)).toThrow(
      'sheet "B", row 5, column "parameter"',
    );
  });

  test('too much is refused before it is read', async () => {
    const files = unzipSync(await workbook({ A: hardened }));
    const page = 'xl/worksheets/sheet1.xml';
    const farCell = Buffer.from(files[page]).toString().replace('r="A2"', 'r="XFD1048576"');
    await expect(saved(new Uint8Array(5 * 2 ** 20))).rejects.toThrow('over 4 MiB');
    await expect(
      saved(zipSync({ ...files, [page]: new Uint8Array(33 * 2 ** 20) }, { level: 1 })),
    ).rejects.toThrow('unpacks to over');
    const far = await saved(zipSync({ ...files, [page]: Buffer.from(farCell) }));
    expect(() => readMonitorSheet(far, fdirBench)).toThrow('cell XFD1048576: a sheet may have');
    expect(() => monitorsFrom(`${hardened}${'1,t1\n'.repeat(200_000)}`)).toThrow(
      'at most 5000 rows',
    );
    expect(monitorsFrom(`${hardened}${',,,\n'.repeat(6000)}`).monitors).toHaveLength(17);
    await expect(saved(Buffer.from(hardened, 'utf16le'))).rejects.toThrow(
      'UTF-16 with no byte-order mark',
    );
    await expect(saved(zipSync(files).subarray(0, 900))).rejects.toThrow('damaged');
    expect(() =>
      monitorRows(...Array.from({ length: 129 }, (_, id) => `${id},t1,,1s,1,< 5,,`)),
    ).toThrow('at most 128 monitors');
  });
});
