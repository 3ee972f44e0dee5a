import type { Elements } from '../../astro/elements.js';
import { readElements } from '../../astro/read-elements.js';
import { InputError } from '../../core/errors.js';
import { record, text, u16 } from '../../core/layout/index.js';
import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import type { UnixTime } from '../../core/utc.js';
import type { Navigator } from './navigator.js';
import type { FileStore } from '../storage/file-store.js';
import { StoredValue } from '../storage/stored-value.js';

const FORMAT = { path: '/orbit', version: 1, layout: record({ tle: text(u16) }) };

/** Loads the orbit that was last sent, or else the one from before launch. Returns what takes a new one. */
export function startOrbit(
  navigator: Navigator,
  files: FileStore,
  atLaunch: Elements,
): (tle: string, now: UnixTime) => Sequence<Outcome> {
  const file = new StoredValue(files, FORMAT);
  const load = (tle: string, time?: UnixTime): Outcome => {
    try {
      return navigator.load(readElements(tle), time);
    } catch (error) {
      if (error instanceof InputError) return 'bad-data';
      throw error;
    }
  };
  const kept = file.load();
  if (typeof kept === 'string' || load(kept.tle)) navigator.load(atLaunch);
  return function* (tle, now) {
    return load(tle, now) ?? (yield* file.save({ tle }));
  };
}
