import type { ParsedNode } from 'yaml';
import { checkElements, type Elements } from '../../astro/elements.js';
import { within } from '../../core/errors.js';
import { parseNumber } from '../../core/text.js';
import { parseUtc } from '../../core/utc.js';
import { Entries, type PlaceOf } from '../yaml-entries.js';

const KEYS = [
  'name',
  'catalogueNumber',
  'epoch',
  'revolutionsPerDay',
  'eccentricity',
  'inclinationDeg',
  'ascendingNodeDeg',
  'perigeeArgumentDeg',
  'meanAnomalyDeg',
  'bstar',
  'decayedAt',
] as const satisfies readonly (keyof Elements)[];

/** A scenario holds the elements themselves, since a file of them is soon replaced by a newer one. */
export function readScenarioElements(node: ParsedNode, placeOf: PlaceOf): Elements {
  const entries = new Entries(node, KEYS, placeOf);
  const number = (key: (typeof KEYS)[number]): number =>
    entries.required(key, (text) => parseNumber(text));
  const elements = {
    name: entries.optional('name', String) ?? 'the satellite',
    catalogueNumber: entries.node('catalogueNumber') && number('catalogueNumber'),
    epoch: entries.required('epoch', parseUtc),
    revolutionsPerDay: number('revolutionsPerDay'),
    eccentricity: number('eccentricity'),
    inclinationDeg: number('inclinationDeg'),
    ascendingNodeDeg: number('ascendingNodeDeg'),
    perigeeArgumentDeg: number('perigeeArgumentDeg'),
    meanAnomalyDeg: number('meanAnomalyDeg'),
    bstar: number('bstar'),
    decayedAt: entries.optional('decayedAt', parseUtc),
  };
  return within(placeOf(node), () => checkElements(elements));
}
