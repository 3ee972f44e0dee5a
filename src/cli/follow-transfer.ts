import { setTimeout as delay } from 'node:timers/promises';
import type { Command } from 'commander';
import { formatDuration, parseDuration } from '../core/time.js';
import type { ServerStatus } from '../host/server/api.js';
import type { Client } from '../host/server/client.js';
import type { TransferEntry } from '../host/server/transfer-api.js';
import { parsedOption } from './options.js';
import { EXIT, note } from './output.js';

const POLL_MS = 100;
const BAR_WIDTH = 24;

/** Its value stays text, as the server takes it. */
export const durationOption = (flags: string, about: string): ReturnType<typeof parsedOption> =>
  parsedOption(flags, about, (text) => formatDuration(parseDuration(text)));

/** Adds `--rate` and `--patience`, which go into the query of the route that begins a transfer. */
export function withTransferOptions(command: Command): Command {
  return command
    .option('--rate <bytes>', 'how much of the link to take each second (default: 7680)')
    .addOption(
      durationOption(
        '--patience <duration>',
        'give up after this long without progress (default: 2min)',
      ),
    );
}

/** Without a terminal to redraw, it goes in tenths, so that a log gets few lines. */
function progressLine(entry: TransferEntry, isLive: boolean): string {
  const { phase, pagesDone, pageCount, isInContact } = entry;
  const share = pageCount === 0 ? 0 : pagesDone / pageCount;
  const state = isInContact ? phase : `${phase}, no contact`;
  if (pageCount === 0) return state;
  if (!isLive) return `${Math.floor(share * 10) * 10} % ${state}`;
  const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${pagesDone}/${pageCount} pages  ${state}`;
}

/** Shows a transfer's progress until it ends. Ctrl-C cancels it. Unless it completes, the exit is 1. */
export async function followTransfer(client: Client, begun: TransferEntry): Promise<TransferEntry> {
  const isLive = process.stderr.isTTY;
  const interrupt = new AbortController();
  const onInterrupt = (): void => interrupt.abort();
  let [entry, shown] = [begun, ''];
  process.once('SIGINT', onInterrupt);
  try {
    if ((await client.get<ServerStatus>('/status')).paused)
      note('the simulation is paused; the transfer waits for it');
    while (entry.state === 'running') {
      await delay(POLL_MS);
      if (interrupt.signal.aborted) await client.post(`/transfers/${entry.id}/cancel`, {});
      entry = await client.get(`/transfers/${entry.id}`);
      const line = progressLine(entry, isLive);
      if (isLive) process.stderr.write(`\r${line}\x1b[K`);
      else if (line !== shown) note(line);
      shown = line;
    }
  } finally {
    process.off('SIGINT', onInterrupt);
    if (isLive && shown !== '') process.stderr.write('\n');
  }
  if (entry.state !== 'completed') process.exitCode = EXIT.finding;
  return entry;
}
