import { type Markup, markup } from '../../verify/reports/markup.js';
import { REPORT_STYLE } from '../../verify/reports/style.js';

/** The first row is the heading. */
type Table = readonly (readonly string[])[];

interface BudgetPage {
  readonly title: string;
  readonly verdict: string;
  readonly passed: boolean;
  readonly figures: readonly Markup[];
  /** A lone one stands beside the figures, and several go below them. */
  readonly tables: readonly Table[];
}

function tableOf([heading = [], ...rows]: Table): Markup {
  return markup`<table>
<tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr>
${rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td class="tight">${cell}</td>`)}</tr>`)}
</table>`;
}

/** One page that needs no other file and runs no script. */
export function budgetPage({ title, verdict, passed, figures, tables }: BudgetPage): string {
  const body =
    tables.length === 1
      ? markup`<div class="detail"><div>${figures}</div>\n${tables.map(tableOf)}</div>`
      : markup`<div class="detail">${figures.map((figure) => markup`<div>${figure}</div>`)}</div>
${tables.map((table) => markup`${tableOf(table)}<br>`)}`;
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${REPORT_STYLE}</style>
<h1>${title}</h1>
<p class="${passed ? 'pass' : 'fail'}">${verdict}</p>
${body}
</html>
`.text;
}
