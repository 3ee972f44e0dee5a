import type { Command } from 'commander';
import { examples } from '../options.js';
import { addDataBudget } from './budget-data.js';
import { addLinkBudget } from './budget-link.js';
import { addPowerBudget } from './budget-power.js';
import { addScheduleBudget } from './budget-schedule.js';

export function addBudget(program: Command): void {
  const budget = program
    .command('budget')
    .addHelpText('after', examples('budget link --report link.html', 'budget power reference'));
  addLinkBudget(budget);
  addPowerBudget(budget);
  addDataBudget(budget);
  addScheduleBudget(budget);
}
