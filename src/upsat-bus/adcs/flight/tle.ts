import type { Elements } from '../../../astro/elements.js';
import { readElements } from '../../../astro/read-elements.js';
import { InputError } from '../../../core/errors.js';
import { days, ms } from '../../../core/time.js';
import type { AdcsNode } from './board.js';

export const TLE_BYTES = 2 * 69;
/** Ground software parts the lines in any way, or not at all, and may pad with zeros. */
const TWO_LINES = /^\s*(1 [ -~]{67})\s*(2 [ -~]{67})[\s\0]*$/;
const ORBIT_NUMBER = { from: 63, to: 68 };

interface Tle {
  /** Both lines, with nothing between. */
  readonly text: string;
  readonly elements: Elements;
  readonly orbitNumber: number;
}

/** Nothing unless it is two whole lines whose checksums are right. */
export function parseTle(text: string): Tle | undefined {
  const [, first, second] = TWO_LINES.exec(text) ?? [];
  if (first === undefined || second === undefined) return undefined;
  try {
    const orbitNumber = Number(second.slice(ORBIT_NUMBER.from, ORBIT_NUMBER.to));
    return { text: first + second, elements: readElements(`${first}\n${second}`), orbitNumber };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function reportElements(
  { parameters }: AdcsNode,
  { elements, orbitNumber }: Omit<Tle, 'text'>,
): void {
  const year = new Date(elements.epoch / ms(1)).getUTCFullYear();
  parameters.perigeeArgument.set(elements.perigeeArgumentDeg);
  parameters.ascendingNode.set(elements.ascendingNodeDeg);
  parameters.drag.set(elements.bstar);
  parameters.eccentricity.set(elements.eccentricity);
  parameters.epochDay.set(1 + (elements.epoch - ms(Date.UTC(year, 0))) / days(1));
  parameters.inclination.set(elements.inclinationDeg);
  parameters.meanAnomaly.set(elements.meanAnomalyDeg);
  parameters.meanMotion.set(elements.revolutionsPerDay);
  parameters.catalogueNumber.set(elements.catalogueNumber ?? 0);
  parameters.epochYear.set(year);
  parameters.orbitNumber.set(orbitNumber);
}
