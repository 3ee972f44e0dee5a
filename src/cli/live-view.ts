import { BoundedQueue } from '../core/queue.js';
import { formatUtc } from '../core/utc.js';
import type { Operations } from '../ground/operations.js';
import type { Pacer } from '../host/pacer.js';
import { isSimulated, OUTSIDE_MODE } from '../spacecraft/outside.js';
import { followHappenings } from '../verify/happenings.js';
import { paint, printLines } from './output.js';
import { formatElapsed, formatHappening, formatReading, keyParameterTable } from './views.js';

const REDRAW_MS = 200;
const STATUS_LINE_MS = 1000;
/** Of the lines that come between two redraws, only the latest are shown. */
const MOST_NEW_LINES = 200;
const HEALTH_STYLES = { ok: 'green', off: 'dim', faulty: 'red' } as const;

function dashboard(operations: Operations, { speed, isPaused }: Pacer, address?: string): string[] {
  const { mission, ground, start, now } = operations;
  const simulation = isSimulated(operations) ? operations : undefined;
  const mode = simulation?.spacecraft.mode() ?? OUTSIDE_MODE;
  const pace = isPaused ? 'paused' : speed === Infinity ? 'max speed' : `${speed}×`;
  const date = formatUtc(start + now).slice(0, 19);
  const parts = [...(simulation?.world.parts.values() ?? [])].map(({ name, health }) =>
    paint(health === 'ok' ? name : `${name}:${health}`, HEALTH_STYLES[health]),
  );
  return [
    '',
    `${paint(mission.name, 'bold')}  ${mode}  T+${formatElapsed(now).slice(0, -4)}  ${date}Z  ${pace}`,
    ...(address === undefined ? [] : [paint(address, ['cyan', 'underline'])]),
    ...keyParameterTable(operations),
    parts.join(' '),
    paint(
      `${ground.counts.received} packets, ${ground.counts.damaged} damaged · Ctrl-C stops`,
      'dim',
    ),
  ];
}

function statusLine({ mission, ground, now }: Operations): string {
  const values = mission.keyParameters.map(
    (name) => `${name} ${formatReading(ground.reading(name))}`,
  );
  return `${formatElapsed(now)}  ${'telemetry'.padEnd(10)}  ${values.join(', ')}`;
}

/**
 * Prints what happens as it happens. A terminal also gets a panel of values that is kept up to date
 * below; a pipe or file gets a line of them each second. Returns what stops it.
 */
export function showLive(operations: Operations, pacer: Pacer, address?: string): () => void {
  const { stdout } = process;
  const lines = new BoundedQueue<string>(MOST_NEW_LINES);
  let panelHeight = 0;
  followHappenings(operations, (happening) => lines.pushOver(formatHappening(happening)));
  operations.ground.packets.subscribe(({ meaning: { log } }) => {
    if (log) lines.pushOver(formatHappening({ at: operations.now, kind: 'log', text: log.text }));
  });

  const draw = (): void => {
    const news = Array.from({ length: lines.size }, () => lines.shift() ?? '');
    if (!stdout.isTTY) {
      printLines([...news, statusLine(operations)]);
      return;
    }
    const panel = dashboard(operations, pacer, address).slice(
      0,
      Math.max(1, (stdout.rows || Infinity) - 1),
    );
    const erase = panelHeight > 0 ? `\x1b[${panelHeight}F\x1b[J` : '';
    // With wrapping off, the panel is as many rows high as it has lines.
    stdout.write(
      `${erase}${news.map((line) => `${line}\n`).join('')}\x1b[?7l${panel.join('\n')}\n\x1b[?7h`,
    );
    panelHeight = panel.length;
  };
  const timer = setInterval(draw, stdout.isTTY ? REDRAW_MS : STATUS_LINE_MS);
  return () => {
    clearInterval(timer);
    draw();
  };
}
