import { formatUtc } from '../../core/utc.js';
import { type Curve, curvePlot } from '../../verify/reports/plot.js';
import type { DataFlow } from '../data-ledger.js';
import type { DataPoint, DataStudy } from '../data-study.js';
import { budgetPage } from './budget.js';

const COLUMN_WIDTH = 10;

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;
const column = (text: string): string => text.padStart(COLUMN_WIDTH);
const FLOW_HEADING = ['made', 'stored', 'down live', 'from store', 'backlog'].map(column);

function flowCells(flow: DataFlow & { readonly backlogBytes: number }): string[] {
  const { madeBytes, storedBytes, liveBytes, playedBackBytes, backlogBytes } = flow;
  return [madeBytes, storedBytes, liveBytes, playedBackBytes, backlogBytes]
    .map(kilobytes)
    .map(column);
}

export function dataVerdict(study: DataStudy): string {
  const { passed, storedBytes, liveBytes, playedBackBytes, closing } = study;
  const stretch = `the last ${Number(closing.hours.toFixed(1))} h`;
  const least = `${kilobytes(closing.leastBacklogBytes)} in ${stretch}, against the ${kilobytes(closing.allowedBytes)} allowed`;
  if (passed && storedBytes === 0)
    return 'The budget holds: nothing is stored, so only what is sent in a pass comes down';
  if (passed) return `The budget holds: the backlog fell to ${least}`;
  if (study.passes.length === 0) return 'The budget fails: the station has no pass';
  if (liveBytes + playedBackBytes === 0) return 'The budget fails: nothing was heard in any pass';
  const grows = 'The budget fails: the backlog grows';
  if (closing.passes === 0) return `${grows}, with no pass in ${stretch}`;
  if (playedBackBytes === 0) return `${grows}, since nothing that is stored comes down unasked`;
  return `${grows}, and fell only to ${least}`;
}

/** The first row of each is its heading. */
export function dataTables(study: DataStudy): { days: string[][]; passes: string[][] } {
  const { mission, hours, start, days, passes } = study;
  const minute = (time: number): string => formatUtc(time).slice(0, 16).replace('T', ' ');
  const title = `${mission}, ${Number(hours.toFixed(1))} h from ${formatUtc(start).slice(0, 10)}`;
  return {
    days: [
      [title, 'passes', ...FLOW_HEADING],
      ...days.map((day, index) => [`day ${index + 1}`, String(day.passes), ...flowCells(day)]),
      ['in all', String(passes.length), ...flowCells(study)],
    ],
    passes: [
      ['pass (UTC)', 'lasts', 'highest', ...FLOW_HEADING],
      ...passes.map((pass) => [
        minute(pass.start),
        `${Math.round(pass.seconds)} s`,
        `${pass.maxElevationDeg.toFixed(0)}°`,
        ...flowCells(pass),
      ]),
    ],
  };
}

export function dataReport(study: DataStudy): string {
  const curve = (name: string, read: (point: DataPoint) => number): Curve => ({
    name,
    points: study.points.map((point) => [point.hours, read(point) / 1000] as const),
  });
  const axes = { over: 'time', xUnit: ' h', yUnit: 'kB' };
  const sums = [
    curve('stored', ({ storedBytes }) => storedBytes),
    curve('down from store', ({ playedBackBytes }) => playedBackBytes),
    curve('down live', ({ liveBytes }) => liveBytes),
  ];
  const { days, passes } = dataTables(study);
  return budgetPage({
    title: 'Data budget',
    verdict: dataVerdict(study),
    passed: study.passed,
    figures: [
      curvePlot([curve('backlog', ({ backlogBytes }) => backlogBytes)], axes),
      curvePlot(sums, axes),
    ],
    tables: [days, passes],
  });
}
