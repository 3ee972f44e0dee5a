import type { Command } from 'commander';
import { builtInText } from '../../ground/sheets/sheet.js';
import { findMission } from '../find-mission.js';
import { examples, jsonOption, missionArgument } from '../options.js';
import { printJson } from '../output.js';
import { addExportArchive } from './export-archive.js';
import { addExportC } from './export-c.js';
import { addExportCsv } from './export-csv.js';
import { addExportMorse } from './export-morse.js';
import { addExportLoad } from './export-load.js';
import { addExportVcd } from './export-vcd.js';
import { addExportWav } from './export-wav.js';
import { addExportXtce } from './export-xtce.js';

function addSheetExport(parent: Command, kind: 'monitor' | 'failure'): void {
  parent
    .command(`${kind}s`)
    .description(`print a built-in ${kind} sheet as CSV, to start your own from`)
    .addArgument(missionArgument())
    .option('--sheet <name>', 'which, where the mission has several')
    .addOption(jsonOption())
    .addHelpText('after', examples(`export ${kind}s fdir-bench > ${kind}s.csv`))
    .action(async (missionName: string, options: { sheet?: string; json?: boolean }) => {
      const mission = await findMission(missionName);
      const { name, text } = builtInText(mission[`${kind}Sheets`], options.sheet);
      if (options.json === true) printJson({ mission: mission.name, sheet: name, csv: text });
      else process.stdout.write(text);
    });
}

export function addExport(program: Command): void {
  const parent = program
    .command('export')
    .addHelpText('after', examples('export monitors fdir-bench > monitors.csv'));
  addExportXtce(parent);
  addExportC(parent);
  addExportCsv(parent);
  addExportArchive(parent);
  addExportWav(parent);
  addExportVcd(parent);
  addExportMorse(parent);
  addExportLoad(parent);
  addSheetExport(parent, 'monitor');
  addSheetExport(parent, 'failure');
}
