import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { minutes } from '../../src/core/time.js';
import { readSheetFile } from '../../src/host/sheet-file.js';
import { worksheetCsv, worksheetXlsx } from '../../src/host/worksheet-files.js';
import { fdirBench } from '../../src/missions/index.js';
import { fmea } from '../../src/verify/fmea/fmea.js';
import { readFailureSheet } from '../../src/verify/sheets/fmea-sheet.js';
import { temporaryFolder } from '../support/cli.js';
import { HOSTILE, withHostileText } from '../support/judge.js';

test('LibreOffice opens the worksheet, runs none of its text, and saves one that reads the same', async () => {
  const cwd = temporaryFolder();
  const mission = withHostileText(fdirBench);
  const found = fmea(mission, { only: ['odd.one', 'sensor1.*', 'obc.dead'], watch: minutes(1) });
  writeFileSync(join(cwd, 'book.xlsx'), await worksheetXlsx(found));
  writeFileSync(join(cwd, 'plain.csv'), worksheetCsv(found));
  const convert = (format, ...files) => {
    const profile = `-env:UserInstallation=${pathToFileURL(join(cwd, 'profile')).href}`;
    const flags = ['--headless', '--convert-to', format, '--outdir', 'out'];
    execFileSync('soffice', [profile, ...flags, ...files], { cwd, stdio: 'ignore' });
  };
  convert('fods', 'book.xlsx', 'plain.csv');
  for (const name of ['book', 'plain']) {
    const opened = readFileSync(join(cwd, `out/${name}.fods`), 'utf8');
    expect(opened).toContain('=HYPERLINK(');
    expect(opened).not.toContain('table:formula');
  }

  convert('xlsx', 'book.xlsx');
  const [ours, theirs] = await Promise.all(
    ['book.xlsx', 'out/book.xlsx'].map(async (path) => {
      return readFailureSheet(await readSheetFile(join(cwd, path)), mission).failures;
    }),
  );
  expect(theirs).toEqual(ours);
  expect(theirs.map(({ mode }) => mode)).toContain(HOSTILE);
});
