import { type Markup, markup } from '../../verify/reports/markup.js';
import { REPORT_STYLE } from '../../verify/reports/style.js';

interface BudgetPage {
  readonly title: string;
  readonly verdict: string;
  readonly passed: boolean;
  readonly figures: readonly Markup[];
  /** The first row is the heading. */
  readonly table: readonly (readonly string[])[];
}

/** One page that needs no other file and runs no script. */
export function budgetPage({ title, verdict, passed, figures, table }: BudgetPage): string {
  const [heading = [], ...rows] = table;
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${REPORT_STYLE}</style>
<h1>${title}</h1>
<p class="${passed ? 'pass' : 'fail'}">${verdict}</p>
<div class="detail"><div>${figures}</div>
<table>
<tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr>
${rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td class="tight">${cell}</td>`)}</tr>`)}
</table></div>
</html>
`.text;
}
