import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import { get, getToken, Refusal } from './api.js';
import { Store, useStore } from './store.js';
import type { MissionInfo, ServerStatus, Update, Values } from './types.js';

const RETRY_MS = 1000;
/** Updates come ten times a second, so this much silence means that the line is dead. */
const LONGEST_SILENCE_MS = 10_000;

export const connection = new Store<'connecting' | 'live' | 'lost' | 'locked'>('connecting');
/** Set once the first status has come. */
export const mission = new Store<MissionInfo | undefined>(undefined);
export const status = new Store<ServerStatus>({
  ...{ at: 0, elapsed: 0, speed: 1, paused: false, mode: '', monitorRevision: 0 },
  ...{
    clocks: {},
    health: {},
    faults: [],
    broken: {},
    settling: {},
    counts: { received: 0, damaged: 0, missed: 0 },
  },
});
const values = new Store<Values>({});
/** These grow when the archive has something new of the kind. */
export const revisions = { events: 0, commands: 0 };

export const useStatus = (): ServerStatus => useStore(status);
export const useValues = (): Values => useStore(values);

function listen(info: MissionInfo): Promise<void> {
  const url = new URL('api/live', location.href.replace(/^http/, 'ws'));
  url.searchParams.set('token', getToken() ?? '');
  const socket = new WebSocket(url);
  return new Promise((resolve) => {
    const end = (): void => {
      socket.onmessage = socket.onclose = null;
      socket.close();
      clearTimeout(silence);
      resolve();
    };
    let silence = setTimeout(end, LONGEST_SILENCE_MS);
    socket.onclose = end;
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const update = JSON.parse(data) as Update;
      const isFirst = connection.value !== 'live';
      clearTimeout(silence);
      silence = setTimeout(end, LONGEST_SILENCE_MS);
      revisions.events += update.events.length + update.omitted;
      revisions.commands += update.commands.length + update.omitted;
      status.set(update.status);
      if (isFirst || Object.keys(update.values).length > 0)
        values.set({ ...(isFirst ? {} : values.value), ...update.values });
      if (!isFirst) return;
      // Where the same mission has come back, what was typed on the page stays.
      if (JSON.stringify(info) !== JSON.stringify(mission.value)) mission.set(info);
      connection.set('live');
    };
  });
}

/** Keeps the stores up to date for as long as the page is open. */
export async function connect(): Promise<void> {
  for (;;) {
    try {
      await listen(await get<MissionInfo>('/mission'));
    } catch (error) {
      if (error instanceof Refusal && error.status === 401) break;
    }
    connection.set('lost');
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  connection.set('locked');
}

interface Polling {
  readonly everyMs: number;
  /** Nothing is loaded while this stays the same. Without it, that is while time stands still. */
  readonly revision?: () => unknown;
}

/**
 * The latest result of `load`, which runs at once, when `inputs` change, and then over and over.
 * One load ends before the next begins, so a busy server is asked less.
 */
export function usePolled<Result>(
  load: () => Promise<Result>,
  inputs: readonly unknown[],
  { everyMs, revision = () => status.value.at }: Polling,
): Result | undefined {
  const [result, setResult] = useState<Result>();
  const isLive = useStore(connection) === 'live';
  useEffect(() => {
    let isWanted = isLive;
    let loaded: unknown = NaN;
    const poll = async (): Promise<void> => {
      const current = revision();
      try {
        if (isWanted && current !== loaded)
          await load().then((fresh) => isWanted && setResult(fresh));
        loaded = current;
      } catch (error) {
        // A lost connection shows in the top bar, and loading starts again when it is back.
        if (error instanceof Refusal) console.error(messageOf(error));
      }
      if (isWanted) setTimeout(() => void poll(), everyMs);
    };
    void poll();
    return () => void (isWanted = false);
  }, [isLive, ...inputs]);
  return result;
}
