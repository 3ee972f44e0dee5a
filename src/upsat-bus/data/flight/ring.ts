import type { Outcome } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import type { UnixTime } from '../../../core/utc.js';
import type { Journal, JournalEntry } from '../../../flight/storage/journal.js';
import { MOST_LOG_ENTRIES } from '../storage-service.js';

/** A log as UPSat shows it: the newest 5000 entries of a journal, as files from 1, the oldest. */
export class Ring {
  constructor(readonly journal: Journal) {}

  get count(): number {
    return this.journal.end - this.first;
  }

  /** Nothing if there is no such file, or it is past mending. */
  read(file: number): JournalEntry | undefined {
    const entry = file < 1 ? undefined : this.journal.read(this.first + file - 1);
    return typeof entry === 'object' ? entry : undefined;
  }

  /** Where a file would lie in UPSat's ring of names. It is 0 before the first ever written. */
  numberOf(file: number): number {
    return ((this.first + file - 1) % MOST_LOG_ENTRIES) + 1;
  }

  dropOldest(count: number): Sequence<Outcome> {
    return this.journal.dropBefore(this.first + count);
  }

  /** Up to the first entry of `time` or later, so a clock that was set back costs no newer data. */
  dropBefore(time: UnixTime): Sequence<Outcome> {
    return this.journal.dropBefore(this.journal.find(time));
  }

  private get first(): number {
    return Math.max(this.journal.first, this.journal.end - MOST_LOG_ENTRIES);
  }
}
