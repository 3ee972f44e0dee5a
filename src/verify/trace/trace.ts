import type { Microseconds } from '../../core/time.js';
import { followHappenings } from '../happenings.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { tracePackets } from './packets.js';
import { TaskTracer } from './tasks.js';
import { TraceFile, type TraceSettings } from './trace-file.js';

/**
 * Writes a flight's tasks, packets, resets, faults and events as a trace for Perfetto. Call it before
 * the flight begins. It only listens, so the history is the same without it.
 *
 * @returns What ends the file, and tells when it filled up, if it did.
 */
export function traceFlight(
  simulation: Simulation,
  settings: TraceSettings,
): () => Microseconds | undefined {
  const { world } = simulation;
  const file = new TraceFile(settings);
  const tasks = (world.taskWatcher = new TaskTracer(world, file));
  tracePackets(simulation, file);
  followHappenings(simulation, ({ at, kind, text }, { node }) => {
    const row = kind === 'reset' ? 'resets' : 'happenings';
    if (file.takes(at)) file.instant(file.track(node ?? 'simulator', row), kind, text, at);
  });
  return () => {
    tasks.close();
    file.close();
    return file.fullAt;
  };
}
