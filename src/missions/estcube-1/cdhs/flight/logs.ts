import { decode, type Outcome, type Sequence, Signal } from '../../../../core/index.js';
import type { Failure } from '../../dictionary.js';
import type { MeshRequest } from '../../flight/dispatcher.js';
import { ENDPOINTS, idOf, MOST_REPLY_BYTES } from '../../wire.js';
import { logCommands } from '../commands/files.js';
import type { Cdhs } from './cdhs.js';
import { COMMAND_LOG, TELEMETRY_BUFFER } from './files.js';
import { entryLayout } from './recorder.js';

const MOST_FILTERS = 8;

/** Logs the replies of commands, and chosen traffic of the other nodes. */
export function serveLogs(cdhs: Cdhs): void {
  const { files, recorder, dispatcher } = cdhs;
  let filters: { source: keyof typeof ENDPOINTS; id: number; path: string }[] = [];

  function* provide(path: string): Sequence<Outcome> {
    return path === TELEMETRY_BUFFER ? 'protected' : yield* files.provide(path);
  }

  /** Sent by itself, it ends when all is stored. Inside another, it does not wait for the flash. */
  function* log(
    path: string,
    commands: readonly Uint8Array[],
    request: MeshRequest,
  ): Sequence<Failure | undefined> {
    const refusal = yield* provide(path);
    if (refusal) return refusal;
    const stored = new Signal();
    const writing: { count: number; refusal?: Outcome } = { count: 0 };
    const failure = yield* dispatcher.performCarried(commands, request, (reply) => {
      writing.count++;
      recorder.record(path, reply, (outcome) => {
        writing.refusal ??= outcome;
        if (--writing.count === 0) stored.raise();
      });
    });
    if (request.depth === 0 && writing.count > 0) yield* stored.wait();
    return failure ?? writing.refusal;
  }

  cdhs.mesh.passed.subscribe(({ source, messages }) => {
    for (const filter of filters) {
      if (ENDPOINTS[filter.source] !== source) continue;
      for (const message of messages)
        if (idOf(message) === filter.id) recorder.record(filter.path, message);
    }
  });

  cdhs.serve(logCommands, {
    ilog: ({ commands }, request) => log(COMMAND_LOG, commands, request),
    ilog2: ({ type, index, file, commands }, request) =>
      log(`/${type}${index}/${file}`, commands, request),
    readLog({ path, since, count }, request) {
      const journal = files.journal(path);
      if (typeof journal === 'string') return journal;
      let left = count;
      for (const { bytes } of journal.entries(journal.find(since))) {
        if (left-- === 0) break;
        const entry = decode(entryLayout, bytes);
        if (!entry.ok) return 'corrupt';
        if (bytes.length > MOST_REPLY_BYTES) return 'length';
        request.reply(entry.value);
      }
      return undefined;
    },
    *addFilter(filter) {
      const refusal = yield* provide(filter.path);
      const others = filters.filter(
        ({ source, id }) => source !== filter.source || id !== filter.id,
      );
      if (refusal ?? others.length === MOST_FILTERS) return refusal ?? 'full';
      filters = [...others, filter];
      return undefined;
    },
    clearFilters() {
      filters = [];
    },
    getFilters(_, request) {
      for (const filter of filters) request.reply(filter);
    },
  });
}
