import { formatDuration } from '../../core/time.js';
import type { NodeSchedule, ScheduleStudy } from '../schedule-study.js';
import { type Markup, markup } from '../../verify/reports/markup.js';
import { reportPage } from '../../verify/reports/page.js';
import { timelinePicture } from './timeline.js';

const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;

export function scheduleVerdict({ passed, nodes, measuredFor }: ScheduleStudy): string {
  const refused = nodes.filter(({ findings }) => findings.length > 0).map(({ node }) => node);
  const verdict = passed ? 'Every tick fits' : `Refused: the table of ${refused.join(', ')}`;
  return `${verdict}, by ${formatDuration(measuredFor)} of modelled execution times`;
}

export function scheduleSummary(schedule: NodeSchedule): string {
  const { table, measuredLoads, allowedLoads, meanLoad } = schedule;
  const { tick, releases } = table;
  const fullest = Math.max(...measuredLoads);
  return [
    `Hyperperiod ${formatDuration(releases.length * tick)}: ${releases.length} ticks of ${formatDuration(tick)}.`,
    `Mean load ${percent(meanLoad)}.`,
    `Tick ${measuredLoads.indexOf(fullest)} is fullest, at ${percent(fullest / tick)};`,
    `the worst cases allow ${percent(Math.max(...allowedLoads) / tick)}.`,
  ].join(' ');
}

/** The first row is the heading. */
export function scheduleTable({ slots }: NodeSchedule): string[][] {
  const heading = [
    'offset',
    'period',
    'runs',
    'best µs',
    'shortest',
    'mean',
    'longest',
    'worst µs',
  ];
  const width = (column: number): number => Math.max(heading[column]?.length ?? 0, 6);
  const align = (cells: readonly string[]): string[] =>
    cells.map((cell, column) => cell.padStart(width(column)));
  return [
    ['slot', ...align(heading)],
    ...slots.map(({ name, offset, period, runs, best, shortest, mean, longest, worst }) => [
      name,
      ...align(
        [offset, period, runs, best, shortest, mean, longest, worst].map((figure) =>
          Number.isNaN(figure) ? '-' : figure.toFixed(0),
        ),
      ),
    ]),
  ];
}

function section(schedule: NodeSchedule): Markup {
  const [heading = [], ...rows] = scheduleTable(schedule);
  return markup`<section>
<h2>${schedule.node}</h2>
<p class="faint">${scheduleSummary(schedule)}</p>
${schedule.findings.map((finding) => markup`<p class="fail">${finding}</p>`)}
${timelinePicture(schedule)}
<table>
<tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr>
${rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td class="tight">${cell}</td>`)}</tr>`)}
</table>
</section>`;
}

export function scheduleReport(study: ScheduleStudy): string {
  const title = `Schedule of ${study.mission}`;
  const body = markup`<h1>${title}</h1>
<p class="${study.passed ? 'pass' : 'fail'}">${scheduleVerdict(study)}</p>
${study.nodes.map(section)}`;
  return reportPage(title, body);
}
