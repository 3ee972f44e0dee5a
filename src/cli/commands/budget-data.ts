import type { Command } from 'commander';
import { studyData } from '../../analysis/data-study.js';
import { dataReport, dataTables, dataVerdict } from '../../analysis/reports/data.js';
import { InputError } from '../../core/errors.js';
import { writeOutput } from '../../host/files.js';
import { simulate } from '../../missions/simulate.js';
import {
  budgetJson,
  type BudgetOptions,
  prepareBudget,
  withBudgetOptions,
} from '../flown-budget.js';
import { examples } from '../options.js';
import { EXIT, formatTable, paint, printJson, printLines } from '../output.js';

async function run(missionName: string, options: BudgetOptions): Promise<void> {
  const { mission, flight } = await prepareBudget(missionName, options);
  if (mission.isInOrbit !== true) throw new InputError(`${mission.name} flies no orbit`);
  const study = studyData(await simulate(mission, { ...flight, isRadioOnly: true }), options.for);
  const { days, passes } = dataTables(study);
  const verdict = paint(dataVerdict(study), study.passed ? 'green' : 'red');
  if (options.json === true) printJson(budgetJson(study));
  else printLines([...formatTable(passes), '', ...formatTable(days), '', verdict]);
  if (options.report !== undefined) writeOutput(options.report, dataReport(study));
  if (!study.passed) process.exitCode = EXIT.finding;
}

export function addDataBudget(budget: Command): void {
  withBudgetOptions(budget.command('data'), 2)
    .description('bytes made, stored and brought down, from a simulated flight by radio alone')
    .addHelpText(
      'after',
      examples('budget data reference --station 58.26,26.46,70 --report data.html'),
    )
    .action(run);
}
