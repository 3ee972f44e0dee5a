import type { Command } from 'commander';
import { writeOutput } from '../../host/files.js';
import { simulate } from '../../missions/simulate.js';
import { REQUIRED_MARGIN_PERCENT, studyPower } from '../../analysis/power-study.js';
import { powerReport, powerTable, powerVerdict } from '../../analysis/reports/power.js';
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
  const study = studyPower(await simulate(mission, flight), options.for);
  const verdict = paint(powerVerdict(study), study.passed ? 'green' : 'red');
  if (options.json === true)
    printJson(budgetJson({ ...study, requiredMarginPercent: REQUIRED_MARGIN_PERCENT }));
  else printLines([...formatTable(powerTable(study)), '', verdict]);
  if (options.report !== undefined) writeOutput(options.report, powerReport(study));
  if (!study.passed) process.exitCode = EXIT.finding;
}

export function addPowerBudget(budget: Command): void {
  withBudgetOptions(budget.command('power'), 1)
    .description('a satellite’s energy balance, from a simulated flight in nominal mode')
    .addHelpText('after', examples('budget power reference --tle iss.txt --report power.html'))
    .action(run);
}
