import type { Command } from 'commander';
import { InputError } from '../core/errors.js';
import { formatDuration, type Microseconds, parseDuration, toSeconds } from '../core/time.js';
import { writeOutput } from '../host/files.js';
import type { Simulation } from '../spacecraft/simulation.js';
import { traceFlight } from '../verify/trace/trace.js';
import { parsedOption } from './options.js';
import { note } from './output.js';

/** About two million events, which a browser still opens. */
const MOST_MIB = 200;

export interface TraceOptions {
  readonly trace?: string;
  readonly traceFrom?: Microseconds;
}

export function withTraceOptions(command: Command): Command {
  return command
    .option(
      '--trace <file.json>',
      `write tasks, packets and resets for Perfetto, up to ${MOST_MIB} MiB`,
    )
    .addOption(parsedOption('--trace-from <time>', 'leave out what is earlier', parseDuration));
}

/** Call it before a flight that lasts until `end`. Returns what ends the file. */
export function startTrace(
  simulation: Simulation,
  { trace: path, traceFrom }: TraceOptions,
  end: Microseconds,
): (() => void) | undefined {
  if (path === undefined) {
    if (traceFrom !== undefined) throw new InputError('--trace-from needs --trace');
    return undefined;
  }
  const from = traceFrom ?? 0;
  if (from > end)
    throw new InputError(`--trace-from: the run ends before then, at ${formatDuration(end)}`);
  writeOutput(path, '');
  const close = traceFlight(simulation, {
    from,
    mostBytes: MOST_MIB * 2 ** 20,
    write: (text) => writeOutput(path, text, { append: true }),
  });
  return () => {
    const fullAt = close();
    if (fullAt === undefined) return;
    const at = Math.floor(toSeconds(fullAt));
    note(`${path} reached ${MOST_MIB} MiB at ${at} s; for the rest, give --trace-from ${at}s`);
  };
}
