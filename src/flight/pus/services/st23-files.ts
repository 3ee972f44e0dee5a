import type { Outcome } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import { type Microseconds, ms, seconds } from '../../../core/time.js';
import { type Path, storeDirectoryOf, storePathOf } from '../../../protocol/pus/paths.js';
import { fileService } from '../../../protocol/pus/services/st23-files.js';
import { Copier } from '../../files/copier.js';
import { entriesBelow, matchesPattern, removeTree, statFile } from '../../files/tree.js';
import { PRIORITY } from '../../kernel/scheduler.js';
import type { Work } from '../../kernel/work.js';
import { FILE_LIMITS } from '../../storage/file-records.js';
import type { FileStore } from '../../storage/file-store.js';
import { namesOf } from '../../storage/file-tree.js';
import { batchedReplies } from '../batched-replies.js';
import type { Handler } from '../dispatcher.js';
import type { PusRequest } from '../request.js';
import { type Provider, type Pus, serve } from '../serve.js';

const SHORTEST_INTERVAL = ms(100);
/** Well within the silence after which a ground gives a command up. */
const PROGRESS_INTERVAL = seconds(5);

type PathHandler<Values> = (path: string, values: Values, request: PusRequest) => Work;

const allowed = (path: string | undefined): string | undefined =>
  path !== undefined && namesOf(path) ? path : undefined;

/** A bad path fails the start. What the store then refuses fails the completion. */
function located<Values>(
  locate: (values: Values) => string | undefined,
  handle: PathHandler<Values>,
): Handler<Values> {
  return (values, request) => {
    const path = allowed(locate(values));
    if (path === undefined) return 'bad-data';
    request.start();
    return handle(path, values, request);
  };
}

const atPath = <Values extends Path>(handle: PathHandler<Values>): Handler<Values> =>
  located<Values>(storePathOf, handle);
const inRepository = <Values extends { readonly repository: string }>(
  handle: PathHandler<Values>,
): Handler<Values> => located(({ repository }) => storeDirectoryOf(repository), handle);

/** Gives the function that sets the interval. Infinity turns the reports off. */
function periodically({ node }: Pus, report: () => void): (interval: Microseconds) => void {
  let [interval, dueAt] = [Infinity, Infinity];
  const task = node.onDemand({ name: 'copy status', priority: PRIORITY.reporting }, () => {
    if (node.now() >= dueAt) {
      dueAt = node.now() + interval;
      report();
    }
    task.runAt(dueAt);
  });
  return (wanted) => {
    [interval, dueAt] = [wanted, node.now() + wanted];
    task.runAt(dueAt);
  };
}

/** ST[23]. */
export function serveFiles(files: FileStore): Provider {
  return serve(fileService, (messages, pus) => {
    const { node, downlink } = pus;
    const replyInBatches = batchedReplies(pus);
    const copier = new Copier(node, files);
    copier.ended.subscribe(({ id, outcome }) => {
      downlink.send(messages.copyEnded, { operationId: id, result: outcome ?? 'done' });
    });
    const setStatusInterval = periodically(pus, () => {
      const operations = copier.status().map(({ id, isRunning, percent }) => ({
        operationId: id,
        state: isRunning ? ('running' as const) : ('pending' as const),
        progress: percent,
      }));
      downlink.send(messages.copyStatus, { operations });
    });

    const whyInUse = (path: string): Outcome =>
      copier.idsUnder(path).length > 0 ? 'in-use' : undefined;
    const percentOf = (id: number): number =>
      copier.status().find((each) => each.id === id)?.percent ?? 0;
    /** The command lasts as long as its operation, so that ST[01] tells how that has ended. */
    const startCopy = (
      isMove: boolean,
    ): Handler<{ operationId: number; source: Path; target: Path }> =>
      function* (values, request): Sequence<Outcome> {
        const [source, target] = [values.source, values.target].map(storePathOf).map(allowed);
        if (source === undefined || target === undefined) return 'bad-data';
        request.start();
        const copy = copier.start({ id: values.operationId, source, target, isMove });
        if (typeof copy === 'string') return copy;
        while (!(yield* copy.ended.wait(PROGRESS_INTERVAL)))
          if (!copy.isSuspended) request.step(percentOf(values.operationId));
        return copy.outcome;
      };
    const suspend = (id: number): Outcome => copier.setSuspended(id, true);
    const resume = (id: number): Outcome => copier.setSuspended(id, false);
    const abort = (id: number): Outcome => copier.abort(id);
    const allUnder = (act: (id: number) => Outcome): Handler<{ repository: string }> =>
      inRepository((directory) => {
        const listed = files.list(directory);
        if (typeof listed === 'string') return listed;
        for (const id of copier.idsUnder(directory)) act(id);
        return undefined;
      });

    return {
      createFile: atPath((path, { maxSize, locked }) =>
        files.create(path, { maxBytes: maxSize || undefined, isLocked: locked }),
      ),
      deleteFile: atPath((path) => {
        const file = statFile(files, path);
        return typeof file === 'string' ? file : (whyInUse(path) ?? files.remove(path));
      }),
      reportFileAttributes: atPath((path, values, request) => {
        const file = statFile(files, path);
        if (typeof file === 'string') return file;
        const { sizeBytes: size, isLocked: locked } = file;
        request.reply(messages.fileAttributes, { ...values, size, locked });
        return undefined;
      }),
      lockFile: atPath((path) => files.setLocked(path, true)),
      unlockFile: atPath((path) => files.setLocked(path, false)),
      createDirectory: atPath((path) => files.makeDirectory(path)),
      deleteDirectory: atPath((path) => whyInUse(path) ?? removeTree(files, path)),
      renameDirectory({ repository, name, newName }, request) {
        const [from, to] = [name, newName].map((each) =>
          allowed(storePathOf({ repository, name: each })),
        );
        if (from === undefined || to === undefined) return 'bad-data';
        request.start();
        const listed = files.list(from);
        return typeof listed === 'string' ? listed : (whyInUse(from) ?? files.rename(from, to));
      },

      findFiles({ repository, pattern }, request) {
        const directory = allowed(storeDirectoryOf(repository));
        const isPattern = /^[^/]+$/.test(pattern) && pattern.length <= FILE_LIMITS.nameBytes;
        if (directory === undefined || !isPattern) return 'bad-data';
        request.start();
        const entries = entriesBelow(files, directory);
        if (typeof entries === 'string') return entries;
        const found = entries
          .filter(({ name, isDirectory }) => !isDirectory && matchesPattern(name, pattern))
          .map(({ path }) => path);
        return replyInBatches(found, String, (paths) => {
          request.reply(messages.foundFiles, { repository, pattern, paths });
        });
      },
      listDirectory: inRepository((directory, { repository }, request) => {
        const listed = files.list(directory);
        if (typeof listed === 'string') return listed;
        const all = listed.map(({ name, isDirectory }) => ({
          kind: isDirectory ? ('directory' as const) : ('file' as const),
          name,
        }));
        return replyInBatches(
          all,
          ({ name }) => name,
          (entries) => {
            request.reply(messages.directoryListing, { repository, entries });
          },
        );
      }),
      reportCatalogue: inRepository((directory, _, request) => {
        const all = entriesBelow(files, directory);
        if (typeof all === 'string') return all;
        const facts = {
          capacityBytes: files.capacityBytes,
          freeBytes: files.freeBytes,
          total: all.length,
        };
        return replyInBatches(
          all,
          ({ path }) => path,
          (entries) => {
            request.reply(messages.catalogue, { ...facts, entries });
          },
        );
      }),

      copyFile: startCopy(false),
      moveFile: startCopy(true),
      suspendCopies: ({ operationIds }, request) => request.each(operationIds, suspend),
      resumeCopies: ({ operationIds }, request) => request.each(operationIds, resume),
      abortCopies: ({ operationIds }, request) => request.each(operationIds, abort),
      suspendCopiesUnder: allUnder(suspend),
      resumeCopiesUnder: allUnder(resume),
      abortCopiesUnder: allUnder(abort),
      enableCopyStatus({ interval }) {
        if (interval < SHORTEST_INTERVAL) return 'bad-data';
        setStatusInterval(interval);
        return undefined;
      },
      disableCopyStatus: () => setStatusInterval(Infinity),
    };
  });
}
