import {
  type LinkBudget,
  linkBudget,
  type RadioLink,
  slantRangeKm,
} from '../../astro/link-budget.js';
import { budgetPage } from './budget.js';
import { type Curve, curvePlot } from '../../verify/reports/plot.js';

interface LinkPoint extends LinkBudget {
  readonly elevationDeg: number;
  readonly rangeKm: number;
}

/** A link's budget over all the elevations that a station works. */
export interface LinkStudy {
  readonly link: RadioLink;
  readonly altitudeKm: number;
  /** Whether there is a margin even at the lowest. */
  readonly closes: boolean;
  readonly lowest: LinkPoint;
  readonly overhead: LinkPoint;
  /** The lowest, and each whole degree above it. */
  readonly points: readonly LinkPoint[];
}

export function studyLink(link: RadioLink, altitudeKm: number, lowestDeg: number): LinkStudy {
  const at = (elevationDeg: number): LinkPoint => {
    const rangeKm = slantRangeKm(altitudeKm, elevationDeg);
    return { elevationDeg, rangeKm, ...linkBudget(link, rangeKm) };
  };
  const lowest = at(lowestDeg);
  const first = Math.floor(lowestDeg) + 1;
  const points = [lowest, ...Array.from({ length: 91 - first }, (_, index) => at(first + index))];
  return { link, altitudeKm, closes: lowest.marginDb >= 0, lowest, overhead: at(90), points };
}

export function linkVerdict({ closes, lowest, points }: LinkStudy): string {
  const where = `${Math.abs(lowest.marginDb).toFixed(1)} dB`;
  if (closes) return `The link closes, with ${where} to spare at ${lowest.elevationDeg}°`;
  const first = points.find(({ marginDb }) => marginDb >= 0);
  const hope = first ? `closes from ${first.elevationDeg}° up` : 'does not close even overhead';
  return `The link is ${where} short at ${lowest.elevationDeg}°, and ${hope}`;
}

/** The first row is the heading. From the power down, each column adds up. */
export function linkTable({ link, altitudeKm, lowest, overhead }: LinkStudy): string[][] {
  const row = (label: string, unit: string, read: (point: LinkPoint) => number): string[] => [
    label,
    ...[lowest, overhead].map((point) => read(point).toFixed(1).padStart(8)),
    unit,
  ];
  const title = `${link.frequencyHz / 1e6} MHz from ${altitudeKm} km`;
  return [
    [title, `at ${lowest.elevationDeg}°`.padStart(8), 'overhead', ''],
    row('range', 'km', ({ rangeKm }) => rangeKm),
    row('transmitted', 'dBm', ({ eirpDbm }) => eirpDbm - link.transmitGainDbi),
    row('transmitting antenna', 'dBi', () => link.transmitGainDbi),
    row('path loss', 'dB', ({ pathLossDb }) => -pathLossDb),
    row('other losses', 'dB', () => -link.otherLossesDb),
    row('receiving antenna', 'dBi', () => link.receiveGainDbi),
    row('received', 'dBm', ({ receivedDbm }) => receivedDbm),
    row('sensitivity', 'dBm', () => link.sensitivityDbm),
    row('margin', 'dB', ({ marginDb }) => marginDb),
  ];
}

export function linkReport(study: LinkStudy): string {
  const curve = (name: string, read: (point: LinkPoint) => number): Curve => ({
    name,
    points: study.points.map((point) => [point.elevationDeg, read(point)] as const),
  });
  const figure = curvePlot(
    [curve('margin', ({ marginDb }) => marginDb), curve('no margin', () => 0)],
    { over: 'elevation', xUnit: '°', yUnit: 'dB' },
  );
  return budgetPage({
    title: 'Link budget',
    verdict: linkVerdict(study),
    passed: study.closes,
    figures: [figure],
    tables: [linkTable(study)],
  });
}
