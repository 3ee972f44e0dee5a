import { plural } from '../../core/text.js';
import { formatDuration, type Microseconds, ms } from '../../core/time.js';
import { AREAS, type Coverage } from '../campaign/coverage.js';
import {
  type Cause,
  type Distribution,
  describeWaived,
  headline,
  type Tally,
} from '../campaign/tally.js';
import { inSeconds } from '../fmea/trial.js';
import { firmwareSection } from './firmware.js';
import { type Markup, markup } from './markup.js';
import { reportPage } from './page.js';

const MOST_CAUSES = 100;
const MOST_SEEDS = 12;
const BAR = { width: 34, height: 44 };
const AREA_NAMES: Readonly<Record<keyof Coverage, string>> = {
  faults: 'Faults never injected',
  monitors: 'Monitors never tripped',
  actions: 'Recovery actions never taken',
  events: 'Events never raised',
};

/** The name of a seed's scenario file, beside the page. */
type FileOf = (seed: number) => string;

function causeSection({ name, seeds, example }: Cause, index: number, fileOf: FileOf): Markup {
  const { violation, scenario, timeline } = example;
  const links = seeds
    .slice(0, MOST_SEEDS)
    .map((seed) => markup`<a href="./${encodeURIComponent(fileOf(seed))}">${seed}</a> `);
  return markup`<section id="cause${index}"><h3>${name}</h3>
<p class="violation">${violation.detail}</p>
<p class="faint">Seeds ${links}${seeds.length > MOST_SEEDS ? 'and more' : ''} · <code>flatsat sim --scenario ${fileOf(scenario.seed)}</code></p>
<table class="timeline">${timeline.map(
    ({ at, kind, text }) =>
      markup`<tr><td class="tight">${inSeconds(at)}</td><td class="tight ${kind}">${kind}</td><td>${text}</td></tr>`,
  )}</table></section>`;
}

function failures({ causes }: Tally, fileOf: FileOf): Markup {
  if (causes.length === 0) return markup``;
  const shown = causes.slice(0, MOST_CAUSES);
  return markup`<section><h2>Failures by cause</h2>
<table><tr><th>Cause</th><th>Runs</th><th>Steps, shrunk</th></tr>${shown.map(
    ({ name, seeds, example }, index) =>
      markup`<tr><td><a href="#cause${index}">${name}</a></td><td>${seeds.length}</td><td>${example.scenario.steps.length}</td></tr>`,
  )}</table>
${causes.length > shown.length ? markup`<p class="faint">The rarer causes are in the summary alone.</p>` : ''}
</section>${shown.map((cause, index) => causeSection(cause, index, fileOf))}`;
}

/** Each bar holds the times up to its label, which is twice that of the one before. */
function histogram(times: Distribution): Markup {
  const topOf = (bin: number): Microseconds => ms(500) * 2 ** bin;
  const bins: number[] = [];
  for (const [time, count] of times.entries) {
    while (bins.length === 0 || topOf(bins.length - 1) < time) bins.push(0);
    bins.push((bins.pop() ?? 0) + count);
  }
  const { width, height } = BAR;
  const bars = bins.map((count, bin) => {
    const size = Math.ceil((count / Math.max(...bins)) * height);
    return markup`<rect x="${bin * width + 2}" y="${height - size}" width="${width - 4}" height="${size}" fill="currentColor"><title>${count} within ${formatDuration(topOf(bin))}</title></rect>
<text x="${(bin + 0.5) * width}" y="${height + 13}" text-anchor="middle">${2 ** bin / 2}</text>`;
  });
  return markup`<svg class="action" role="img" aria-label="Lapses by length" width="${bins.length * width}" height="${height + 16}">${bars}</svg>`;
}

function invariants({ invariants, recoveries, brokenIn, waivedIn }: Tally): Markup {
  const rows = invariants.map(({ name, about, recoveryTime }) => {
    const [broken, waived] = [brokenIn.get(name), waivedIn.get(name)];
    const marks = [
      broken === undefined
        ? ''
        : markup`<div class="fail">broken in ${plural(broken, 'run')}</div>`,
      waived === undefined
        ? ''
        : markup`<div class="waived">waived in ${plural(waived, 'run')}</div>`,
    ];
    const times = recoveries.get(name);
    const figures = times?.total
      ? markup`<td>${times.total}</td>${[0.5, 0.95, 1].map(
          (share) => markup`<td class="tight">${formatDuration(times.quantile(share))}</td>`,
        )}<td>${histogram(times)}</td>`
      : markup`<td colspan="5">${times ? 0 : ''}</td>`;
    return markup`<tr><td>${name}<br><span class="faint">${about}</span></td>
<td class="tight">${(broken ?? waived) ? marks : 'kept'}</td><td class="tight">${times ? formatDuration(recoveryTime) : 'never'}</td>${figures}</tr>`;
  });
  return markup`<section><h2>Invariants and recovery times</h2>
<table><tr><th>Invariant</th><th>Verdict</th><th class="tight">May lapse for</th><th class="tight">Recoveries</th><th class="tight">Median</th><th class="tight">95 %</th><th class="tight">Longest</th><th>By length, in seconds</th></tr>${rows}</table>
<p class="faint">The times are those of the lapses that ended in time. The time allowed counts from the last fault, so a lapse in which more faults struck may be longer.</p></section>`;
}

function waivers(tally: Tally): Markup {
  const { campaign, runsByWaiver } = tally;
  if (campaign.limits.length === 0) return markup``;
  return markup`<section><h2>Waivers</h2>
<p>${describeWaived(tally)}</p>
<p class="faint">Each such run was flown again without the waived steps, and was clean then. With <code>--strict</code> they count as failures.</p>
<table><tr><th>After</th><th>It may break</th><th>Why</th><th class="tight">Runs</th></tr>${campaign.limits.map(
    ({ after, before, breaks, why }, place) =>
      markup`<tr><td>${after.join(', ')}${before === undefined ? '' : `, in the first ${formatDuration(before)}`}</td><td>${breaks.join(', ')}</td><td>${why}</td><td>${runsByWaiver.get(place) ?? 0}</td></tr>`,
  )}</table></section>`;
}

function neverReached({ campaign: { reachable }, neverReached: missed }: Tally): Markup {
  return markup`<section><h2>Never reached</h2><table>${AREAS.map(
    (area) =>
      markup`<tr><td class="tight">${AREA_NAMES[area]}</td><td class="tight">${missed[area].length} of ${reachable[area].length}</td><td>${missed[area].join(' · ')}</td></tr>`,
  )}</table></section>`;
}

/** One page that runs no script, and links to the scenarios beside it. */
export function campaignReport(tally: Tally, fileOf: FileOf): string {
  const { mission, monitors, duration, mostPermanent } = tally.campaign;
  return reportPage(
    `${mission.name}: ${headline(tally)}`,
    markup`<h1>${mission.name}: <span class="${tally.failures === 0 && tally.runs > 0 ? 'pass' : 'fail'}">${headline(tally)}</span></h1>
<p class="faint">Monitors: ${monitors.source} · Runs of ${formatDuration(duration)}, with at most ${plural(mostPermanent, 'permanent fault')} · Simulated by Flatsat</p>
${firmwareSection(tally.firmware)}${failures(tally, fileOf)}
${invariants(tally)}
${waivers(tally)}
${neverReached(tally)}`,
  );
}
