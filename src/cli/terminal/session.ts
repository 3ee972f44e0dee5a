import { once } from 'node:events';
import { InputError } from '../../core/errors.js';
import type { ServerStatus } from '../../host/server/api.js';
import type { Client } from '../../host/server/client.js';
import type { Help, Interpretation, Mistake, Order } from '../../host/server/terminal-api.js';
import { narrator } from '../command-story.js';
import { formatTable, note, paint, printLines } from '../output.js';

/** How much of a long line is shown on either side of a mistake. */
const CONTEXT = 36;

/** Where a mistake lies in a text, counted from 1, and two lines that point at it. */
export function locate(
  text: string,
  { from, to }: Mistake,
): { row: number; column: number; pointer: string[] } {
  const rows = text.slice(0, from).split('\n');
  const before = rows.at(-1) ?? '';
  const [rest = ''] = text.slice(from).split('\n');
  const head = before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before;
  const tail = rest.length > CONTEXT ? `${rest.slice(0, CONTEXT)}…` : rest;
  const carets = '^'.repeat(Math.max(1, Math.min(to - from, tail.length)));
  return {
    row: rows.length,
    column: before.length + 1,
    pointer: [`  ${(head + tail).replaceAll('\t', ' ')}`, `  ${' '.repeat(head.length)}${carets}`],
  };
}

const GIVEN_UP = 'no longer waiting; the command has been sent, and may still be carried out';

async function endOf(patience: AbortSignal): Promise<never> {
  await once(patience, 'abort');
  throw new InputError(GIVEN_UP);
}

/** What the prompt and a pipe have in common: reading a line, and doing as it says. */
export class Session {
  constructor(
    readonly client: Client,
    private readonly options: { readonly json?: boolean; readonly yes?: boolean },
  ) {}

  read(line: string): Promise<Interpretation> {
    return this.client.post('/terminal/read', { line });
  }

  showHelp({ title, lines, rows }: Help): void {
    const table = formatTable(rows, { hasHeading: false }).map((row) => `  ${row}`);
    printLines(
      this.options.json === true
        ? [JSON.stringify({ title, lines, rows })]
        : [paint(title, 'bold'), ...lines.map((line) => paint(line)), ...table],
    );
  }

  /** The orders that may go only if somebody says so. */
  needingConsent(orders: readonly Order[]): Order[] {
    return this.options.yes === true ? [] : orders.filter(({ dangerous }) => dangerous);
  }

  /** Sends one after the other. False if one did not complete, and then the rest are not sent. */
  async send(orders: readonly Order[], patience?: AbortSignal): Promise<boolean> {
    const { client, options } = this;
    if (orders.length > 0 && (await client.get<ServerStatus>('/status')).paused)
      note('the simulation is paused; the command waits for it');
    for (const { name, args } of orders) {
      const narrate = narrator();
      const sending = client.send({ name, args, confirmed: true }, (news) => {
        if (patience?.aborted === true) throw new InputError(GIVEN_UP);
        if (options.json !== true) narrate(news);
      });
      const entry = await (patience ? Promise.race([sending, endOf(patience)]) : sending);
      if (options.json === true) printLines([JSON.stringify(entry)]);
      if (entry.status !== 'completed') return false;
    }
    return true;
  }
}

/** Prints an input error and goes on, as a prompt must. */
export function tell(error: unknown): void {
  if (!(error instanceof InputError)) throw error;
  note(error.message);
}
