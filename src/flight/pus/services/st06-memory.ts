import { encode, Reader, u32 } from '../../../core/layout/index.js';
import { Pool } from '../../../core/pool.js';
import type { Outcome } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import { type Microseconds, seconds } from '../../../core/time.js';
import { memoryService } from '../../../protocol/pus/services/st06-memory.js';
import { Space } from '../../memory/areas.js';
import type { ManagedMemories } from '../../memory/managed-memory.js';
import type { FileStore } from '../../storage/file-store.js';
import type { Handler } from '../dispatcher.js';
import type { PusRequest } from '../request.js';
import { type Provider, type Pus, serve } from '../serve.js';
import { Dumps } from './st06-dumps.js';
import { dumpToFile, load, loadFromFile } from './st06-loads.js';

interface MemoryServiceOptions {
  readonly memories: ManagedMemories;
  /** Without a store, the commands that name a file are refused, and a cut can lose a block of flash. */
  readonly files?: FileStore;
  /** For all dumps together. Keep it below the rate of the slowest link on the way down. */
  readonly dumpBytesPerSecond?: number;
}

const DEFAULT_DUMP_RATE = 8192;
/** Well below the node's limit on sequences, which recovery actions need too. */
const MOST_UNDER_WAY = 8;
const PROGRESS_PERIOD: Microseconds = seconds(5);

interface Target {
  readonly memory: number;
  readonly object?: string;
}

/** Reports a step now and then, so that the ground does not give long work up for lost. */
function* withProgress(pus: Pus, request: PusRequest, work: Sequence<Outcome>): Sequence<Outcome> {
  const { node, profile } = pus;
  let reportedAt = node.now();
  for (let steps = 0; ;) {
    const next = work.next();
    if (next.done === true) return next.value;
    yield next.value;
    if (node.now() - reportedAt < PROGRESS_PERIOD) continue;
    reportedAt = node.now();
    request.step(++steps % (profile.tailoring.stepId.max + 1));
  }
}

function* loadWord(
  space: Space,
  { offset, mask, data }: { offset: number; mask: number; data: number },
): Sequence<Outcome> {
  const { sizeBytes } = u32;
  if (!space.allows({ offset, length: sizeBytes }, sizeBytes)) return 'bad-data';
  return yield* space.memory.modify(offset, sizeBytes, (bytes) =>
    encode(u32, ((u32.read(new Reader(bytes)) & ~mask) | (data & mask)) >>> 0),
  );
}

/** ST[06]. */
export function serveMemory(options: MemoryServiceOptions): Provider {
  const { memories, files, dumpBytesPerSecond = DEFAULT_DUMP_RATE } = options;
  return serve(memoryService, (messages, pus) => {
    if (files) for (const memory of memories.values()) memory.keepCopiesIn(files);
    const dumps = new Dumps(pus, dumpBytesPerSecond);
    const underWay = new Pool(MOST_UNDER_WAY);

    /** A handler that takes time, over the memory or object that its command names. */
    const over = <Values>(
      work: (space: Space, values: Values, request: PusRequest) => Sequence<Outcome>,
    ): Handler<Values & Target> =>
      function* (values, request) {
        const space = Space.find(memories, values.memory, values.object);
        if (!space) return 'unknown-id';
        if (!underWay.take()) return 'busy';
        try {
          return yield* withProgress(pus, request, work(space, values, request));
        } finally {
          underWay.giveBack();
        }
      };
    const protect =
      (isProtected: boolean): Handler<Target> =>
      ({ memory }) =>
        memories.has(memory) ? memories.get(memory)?.setProtected(isProtected) : 'unknown-id';

    return {
      loadObject: over(load),
      loadMemory: over(load),
      loadMemoryWord: over(loadWord),
      loadObjectFromFile: over((...args) => loadFromFile(files, ...args)),
      loadMemoryFromFile: over((...args) => loadFromFile(files, ...args)),
      dumpObjectToFile: over((...args) => dumpToFile(files, ...args)),
      dumpMemoryToFile: over((...args) => dumpToFile(files, ...args)),
      dumpObject: over((space, { areas, ...target }, request) =>
        dumps.dump(space, areas, request, { message: messages.objectDump, target }),
      ),
      dumpMemory: over((space, { areas, ...target }, request) =>
        dumps.dump(space, areas, request, { message: messages.memoryDump, target }),
      ),
      checkObjectData: over((space, values, request) =>
        dumps.check(space, values.areas, request, (checks) =>
          request.reply(messages.objectDataCheck, { ...values, checks }),
        ),
      ),
      checkMemory: over((space, values, request) =>
        dumps.check(space, values.areas, request, (checks) =>
          request.reply(messages.memoryCheck, { ...values, checks }),
        ),
      ),
      checkObject: over((space, values, request) =>
        dumps.check(space, [{ offset: 0, length: space.region.sizeBytes }], request, (checks) => {
          for (const check of checks) request.reply(messages.objectCheck, { ...values, ...check });
        }),
      ),
      abortMemoryDumps: () => dumps.abortAll(),
      enableScrubbing: over(function* ({ memory: { scrubber } }) {
        return scrubber ? yield* scrubber.start() : 'wrong-state';
      }),
      disableScrubbing({ memory }) {
        const scrubber = memories.get(memory)?.scrubber;
        if (!scrubber) return memories.has(memory) ? 'wrong-state' : 'unknown-id';
        scrubber.stop();
        return undefined;
      },
      protectMemory: protect(true),
      unprotectMemory: protect(false),
    };
  });
}
