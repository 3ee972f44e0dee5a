import { formatUtc } from '../../core/utc.js';
import { type PowerPoint, type PowerStudy, REQUIRED_MARGIN_PERCENT } from '../power-study.js';
import { budgetPage } from './budget.js';
import { type Curve, curvePlot } from '../../verify/reports/plot.js';

export function powerVerdict({ passed, marginPercent, nominalPercent }: PowerStudy): string {
  const margin = `${marginPercent.toFixed(1)} %, against the ${REQUIRED_MARGIN_PERCENT} % required`;
  if (nominalPercent < 100)
    return `The budget fails: the mode was nominal for only ${Math.floor(nominalPercent)} % of the time`;
  return `The budget ${passed ? 'holds' : 'fails'}: the margin is ${margin}`;
}

/** The first row is the heading. */
export function powerTable(study: PowerStudy): string[][] {
  const { mission, hours, start, loadWatts, solarWatts } = study;
  const figure = (value: number, decimals: number): string =>
    value
      .toFixed(decimals)
      .replace(/^-(?=[0.]+$)/, '')
      .padStart(7);
  const power = (label: string, watts: number): string[] => [
    label,
    `${figure(watts, 2)} W`,
    `${figure(watts * hours, 1)} Wh`,
  ];
  const share = (label: string, percent: number): string[] => [
    label,
    `${figure(percent, 1)} %`,
    '',
  ];
  const title = `${mission}, ${Number(hours.toFixed(1))} h from ${formatUtc(start).slice(0, 10)}`;
  return [
    [title, 'mean'.padStart(9), 'energy'.padStart(10)],
    ...Object.entries(loadWatts).map(([name, watts]) => power(name, watts)),
    power('bursts and leaks', study.otherWatts),
    power('energy out', study.outWattHours / hours),
    ...(solarWatts
      ? [power('panels at their peak', solarWatts.peak), power('taken from them', solarWatts.taken)]
      : []),
    power('energy in, after losses', study.inWattHours / hours),
    share('margin', study.marginPercent),
    share('time in sunlight', study.sunlitPercent),
    share('depth of discharge', study.depthOfDischargePercent),
    share('lowest charge', study.lowestChargePercent),
  ];
}

export function powerReport(study: PowerStudy): string {
  const curve = (name: string, read: (point: PowerPoint) => number): Curve => ({
    name,
    points: study.points.map((point) => [point.hours, read(point)] as const),
  });
  const axes = { over: 'time', xUnit: ' h' };
  const flows = [curve('in', ({ inWatts }) => inWatts), curve('out', ({ outWatts }) => outWatts)];
  const charge = curve('battery charge', ({ chargePercent }) => chargePercent);
  return budgetPage({
    title: 'Power budget',
    verdict: powerVerdict(study),
    passed: study.passed,
    figures: [
      curvePlot(flows, { ...axes, yUnit: 'W' }),
      curvePlot([charge], { ...axes, yUnit: '%' }),
    ],
    tables: [powerTable(study)],
  });
}
