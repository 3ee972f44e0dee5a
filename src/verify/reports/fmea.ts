import { nameOfDetector } from '../fmea/assess.js';
import { type Fmea, type FmeaEntry, groupsOf, headline, isUnaccepted } from '../fmea/fmea.js';
import { isHarmed, roughly } from '../fmea/trial.js';
import { localEffect, spacecraftEffect, whatActed } from '../fmea/worksheet.js';
import { firmwareSection } from './firmware.js';
import { type Markup, markup } from './markup.js';
import { reportPage } from './page.js';

const MOST_DETECTORS = 3;

export function detectionCell({
  detectedBy,
  detectedAfter,
}: Pick<FmeaEntry, 'detectedBy' | 'detectedAfter'>): Markup {
  if (detectedBy.length === 0) return markup`<span class="faint">undetected</span>`;
  const names = detectedBy.slice(0, MOST_DETECTORS).map(nameOfDetector).join(', ');
  const more = detectedBy.length > MOST_DETECTORS ? ', …' : '';
  return markup`${roughly(detectedAfter, '')}<br><span class="faint">${names}${more}</span>`;
}

function row(entry: FmeaEntry): Markup {
  const { item, failure, outcome, waiver, recoveredAfter, watchedFor } = entry;
  const when = typeof failure.at === 'string' ? `, at ${failure.at}` : '';
  const mark = waiver === undefined ? markup`<span class="fail">not waived</span>` : 'waived';
  return markup`<tr><td>${item}</td><td>${failure.mode}<br><code>${failure.faults.join('; ')}</code>${when}</td>
<td>${localEffect(entry)}</td><td>${spacecraftEffect(entry)}${waiver === undefined ? '' : markup`<br><span class="waiver">Waiver: ${waiver}</span>`}</td>
<td>${detectionCell(entry)}</td><td>${whatActed(entry)}</td><td class="tight">${roughly(recoveredAfter, '')}</td>
<td class="tight"><span class="${outcome ?? 'fail'}">${outcome ?? 'not judged'}</span>${isHarmed(outcome) ? markup`<br>${mark}` : ''}<br><span class="faint">${roughly(watchedFor)} watched</span></td></tr>`;
}

/** The worksheet as one page that needs no other file and runs no script. */
export function fmeaReport(fmea: Fmea): string {
  const { mission, monitors, seed, entries } = fmea;
  const groups = groupsOf(fmea);
  const unaccepted = entries.filter(isUnaccepted).length;
  return reportPage(
    `FMEA of ${mission}`,
    markup`<main class="wide"><h1>FMEA of ${mission}</h1>
<p>${headline(fmea)}.${unaccepted > 0 ? markup` <span class="fail">${unaccepted} lost with no waiver, or not judged.</span>` : ''}</p>
<p class="faint">Monitors: ${monitors} · Seed ${seed} · Each fault was flown alone in Flatsat’s simulator, beside a flight with none. Nothing here ran on hardware. Times count from the fault.</p>
${firmwareSection(fmea.firmware)}<p>${groups.map(({ title, entries }, index) => markup`${index > 0 ? ' · ' : ''}<a href="#group${index}">${title}</a> (${entries.length})`)}</p>
${groups.map(
  ({ title, about, entries }, index) => markup`<section id="group${index}"><h2>${title}</h2>
<p class="faint">${about}</p>
<table class="worksheet"><thead><tr><th>Item</th><th>Failure mode</th><th>Local effect</th><th>Spacecraft effect</th><th>Detected</th><th>What acted</th><th>Recovery</th><th>Outcome</th></tr></thead>
${entries.map(row)}</table></section>`,
)}</main>`,
  );
}
