import { formatDuration, type Microseconds } from '../../core/time.js';
import { describeShares, NO_PREDICTION, type SheetCoverage } from '../fmea/coverage.js';
import { roughly, type Trial } from '../fmea/trial.js';
import { tally, type Verification } from '../fmea/verify.js';
import { LEAD_IN } from '../series.js';
import { formatCondition } from '../sheets/conditions.js';
import { withPages } from '../../ground/sheets/sheet.js';
import { firmwareSection } from './firmware.js';
import { detectionCell } from './fmea.js';
import { type Markup, markup } from './markup.js';
import { reportPage } from './page.js';
import { plot } from './plot.js';

const MOST_LINES = 30;
const MOST_UNFOLDED = 80;
/** Any more of a team's own stand only in each row's section. */
const MOST_OWN_COLUMNS = 4;

const allowed = (within: Microseconds | undefined): Markup | string =>
  within === undefined
    ? ''
    : markup`<br><span class="faint">${formatDuration(within)} allowed</span>`;

function summary(trials: readonly Trial[]): Markup {
  const own = [...new Set(trials.flatMap(({ failure }) => Object.keys(failure.columns)))]
    .filter((title) => trials.some(({ failure }) => (failure.columns[title] ?? '') !== ''))
    .filter((title) => !/^(detected by|outcome)$/i.test(title))
    .slice(0, MOST_OWN_COLUMNS);
  const rows = trials.map((trial, index) => {
    const { failure, verdict, outcome, recoveredAfter, reportedAfter, watchedFor } = trial;
    const found = outcome
      ? markup`<td>${detectionCell(trial)}${allowed(failure.detectWithin)}</td><td class="tight">${roughly(reportedAfter, '–')}</td>
<td class="tight">${roughly(recoveredAfter, '–')}${allowed(failure.recoverWithin)}</td><td class="tight">${roughly(watchedFor)}</td><td class="tight ${outcome}">${outcome}</td>`
      : markup`<td colspan="5"></td>`;
    return markup`<tr><td class="tight"><a href="#row${index}">${failure.id}</a></td><td>${failure.mode}</td>
${own.map((title) => markup`<td>${failure.columns[title] ?? ''}</td>`)}${found}<td class="tight ${verdict}">${verdict}</td></tr>`;
  });
  return markup`<table class="rows">
<thead><tr><th>Id</th><th>Failure mode</th>${own.map((title) => markup`<th>${title}</th>`)}<th>Detected on board</th><th>Ground heard</th><th>Recovered</th><th>Watched</th><th>Outcome</th><th>Verdict</th></tr></thead>
${rows}</table>`;
}

function waived(trials: readonly Trial[]): Markup | string {
  const rows = trials.flatMap(({ failure, verdict, outcome = '', broken, waiver = '' }, index) =>
    verdict === 'waived'
      ? markup`<tr><td class="tight"><a href="#row${index}">${failure.id}</a></td><td class="tight ${outcome}">${outcome}</td><td>${broken.map(({ invariant }) => invariant).join(', ')}</td><td>${waiver}</td></tr>`
      : [],
  );
  if (rows.length === 0) return '';
  return markup`<section><h2>Waived, and not passed</h2>
<table><tr><th>Id</th><th>Outcome</th><th>It breaks</th><th>Why that is accepted</th></tr>${rows}</table></section>`;
}

function requirementsAndRates({ requirements, failureRate }: SheetCoverage): Markup {
  const rows = requirements.map(
    ({ requirement, verdict, rows }) =>
      markup`<tr><td>${requirement}</td><td>${rows.join(', ')}</td><td class="tight ${verdict}">${verdict}</td></tr>`,
  );
  const unrated = failureRate?.rowsWithoutRate ?? 0;
  return markup`${
    rows.length === 0
      ? ''
      : markup`<section><h2>Requirements</h2>
<table><tr><th>Requirement</th><th>Rows</th><th>Worst verdict</th></tr>${rows}</table></section>`
  }${
    failureRate
      ? markup`<section><h2>Failure rates</h2><p>${describeShares(failureRate)}${unrated > 0 ? ` Rows with no rate, which count for nothing: ${unrated}.` : ''}</p>
<p class="faint">Survived means not lost. ${NO_PREDICTION}</p></section>`
      : ''
  }`;
}

function leftOut({ faultsWithoutRow, monitorsNeverTripped }: SheetCoverage): Markup {
  const line = (title: string, names: readonly string[]): Markup =>
    markup`<details${names.length > MOST_UNFOLDED ? '' : ' open'}><summary>${title}: ${names.length}</summary>
<p class="faint">${names.map((name) => markup`<span class="tight">${name}</span>&emsp; `)}</p></details>`;
  return markup`<section><h2>What the sheet leaves out</h2>
${line('Monitors that no row tripped', monitorsNeverTripped)}${line('Faults with no row', faultsWithoutRow)}</section>`;
}

function story({ failure, happenings, series }: Trial): Markup {
  const shown = happenings.filter(({ kind }, index) => index < MOST_LINES || kind === 'violation');
  const end = Math.max(failure.recoverWithin ?? 0, shown.at(-1)?.at ?? 0) + LEAD_IN;
  const units = [...new Set(series.map(({ unit }) => unit))];
  return markup`<div class="detail"><div>${units.map((unit) =>
    plot(
      series.filter((each) => each.unit === unit),
      shown,
      [-LEAD_IN, end],
    ),
  )}</div>
<table>${shown.map(
    ({ at, kind, text }) =>
      markup`<tr><td class="tight">${roughly(at)}</td><td class="tight ${kind}">${kind}</td><td>${text}</td></tr>`,
  )}${happenings.length > shown.length ? markup`<tr><td colspan="3" class="faint">and more</td></tr>` : ''}</table></div>`;
}

function section(trial: Trial, index: number): Markup {
  const { failure, verdict, reasons, waiver, injectedAt } = trial;
  const expected = [...failure.expect.map(formatCondition), 'every invariant kept'];
  const when = injectedAt === undefined ? '' : `, ${roughly(injectedAt)} into the flight`;
  const asked =
    verdict === 'untested'
      ? `It was not flown, since ${failure.unfit ?? 'it has nothing to inject'}.`
      : `Inject ${failure.faults.join(' and ')}${when}. Expect ${expected.join(' and ')}.`;
  const own = Object.entries(failure.columns).filter(([, text]) => text !== '');
  return markup`<section id="row${index}">
<h2><span class="${verdict}">${verdict}</span> ${failure.id} ${failure.mode}</h2>
<p class="faint">${asked}</p>
${own.length === 0 ? '' : markup`<p>${own.map(([title, text], place) => markup`${place > 0 ? ' · ' : ''}<span class="faint">${title}:</span> ${text}`)}</p>`}
${reasons.map((reason) => markup`<p class="violation">${reason}</p>`)}
${waiver === undefined ? '' : markup`<p class="waiver">Waiver: ${waiver}</p>`}
${trial.outcome ? story(trial) : ''}
</section>`;
}

/** One page that needs no other file and runs no script. */
export function htmlReport(verification: Verification): string {
  const { mission, monitors, failures, tabs, seed, passed, trials, coverage } = verification;
  const isWhole = trials.every(({ verdict }) => verdict === 'pass');
  return reportPage(
    `${mission}: ${tally(verification)}`,
    markup`<h1>${mission}: <span class="${isWhole ? 'pass' : passed ? 'waived' : 'fail'}">${tally(verification)}</span></h1>
<p class="faint">Monitors: ${withPages(monitors, tabs.monitors)} · FMEA: ${withPages(failures, tabs.failures)} · Seed ${seed} · Each row was flown in Flatsat’s simulator, beside a flight with no fault. Times count from the fault.</p>
${firmwareSection(verification.firmware)}${summary(trials)}
${waived(trials)}
${requirementsAndRates(coverage)}
${leftOut(coverage)}
${trials.map(section)}`,
  );
}
