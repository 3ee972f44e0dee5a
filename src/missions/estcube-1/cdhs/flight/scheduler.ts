import { decode, encode, record, seconds, u32 } from '../../../../core/index.js';
import { EVERYTHING, Schedule, STANDING, StoredValue, timeAxis } from '../../../../flight/index.js';
import { endpoint } from '../../dictionary.js';
import type { Context } from '../../flight/dispatcher.js';
import { carried, ENDPOINTS, idOf } from '../../wire.js';
import { datedCommands, flowCommands, timerCommands } from '../commands/scheduler.js';
import type { Cdhs } from './cdhs.js';
import { Timers, type TimerSpec } from './timers.js';

const MOST_DATED = 64;
/** It covers a reset, and the wait for the time after it. */
const GRACE = seconds(60);
const STARTUP_AT = seconds(5);

const TESTS = {
  below: (raw: number, value: number) => raw < value,
  equal: (raw: number, value: number) => raw === value,
  above: (raw: number, value: number) => raw > value,
  unequal: (raw: number, value: number) => raw !== value,
};

function serveFlow(cdhs: Cdhs): void {
  const { node, dispatcher } = cdhs;
  cdhs.serve(flowCommands, {
    ido: ({ commands }, request) => dispatcher.performCarried(commands, request),
    *irepeat({ times, commands }, request) {
      for (let turn = 0; turn < times; turn++) {
        const failure = yield* dispatcher.performCarried(commands, request);
        if (failure) return failure;
      }
      return undefined;
    },
    iif({ parameterId, is, value, commands }, request) {
      const slot = node.parametersById.get(parameterId);
      if (!slot) return 'unknown-id';
      return TESTS[is](slot.raw, value) ? dispatcher.performCarried(commands, request) : undefined;
    },
    *itime({ commands }, request) {
      const startedAt = node.now();
      const failure = yield* dispatcher.performCarried(commands, request);
      request.reply({ took: Math.min(u32.max, node.now() - startedAt) });
      return failure;
    },
  });
}

function serveTimers(cdhs: Cdhs): void {
  const timers = new Timers(cdhs);
  const { running } = timers;
  function start(
    spec: Pick<TimerSpec, 'commands' | 'delay' | 'period'>,
    request: Context & { reply(values: { timer: number }): void },
  ): 'full' | undefined {
    const timer = timers.start({ ...spec, asker: request.job.asker, depth: request.depth + 1 });
    if (timer === 'full') return timer;
    request.reply({ timer });
    return undefined;
  }
  cdhs.node.parameters.timers.source = () => running.size;
  cdhs.serve(timerCommands, {
    iloop: (args, request) => start({ ...args, delay: 0 }, request),
    iafter: (args, request) => start({ ...args, period: 0 }, request),
    istop({ timer }) {
      if (timer !== 0) return running.delete(timer) ? undefined : 'unknown-id';
      running.clear();
      cdhs.dispatcher.abortJobs();
      return undefined;
    },
    getTimers(_, request) {
      for (const [timer, { period, turns, commands }] of running)
        request.reply({ timer, period, turns, sizeBytes: encode(carried, commands).length });
    },
  });
}

/** What outlasts a reset: commands for a date, in FRAM, and the start-up list, in the processor. */
function serveStored(cdhs: Cdhs): void {
  const { node, errors } = cdhs;
  const clock = timeAxis(node.board.realTimeClock);
  const schedule = new Schedule(node, {
    name: 'schedule',
    journal: cdhs.files.schedule,
    axis: { ...clock, now: () => (node.parameters.isTimeSet.get() ? clock.now() : NaN) },
    capacity: MOST_DATED,
    grace: GRACE,
  });
  schedule.missed.subscribe(() => errors.publish('commandMissed'));
  schedule.released.subscribe(({ command, key: asker }) => {
    const commands = decode(carried, command);
    if (commands.ok) cdhs.runLater({ commands: commands.value, asker, depth: 1 });
  });
  const layout = record({ commands: carried });
  const startup = new StoredValue(cdhs.ownFiles, { path: '/startup', version: 1, layout });
  const runStartup = (): void => {
    const stored = startup.load();
    if (typeof stored !== 'string') cdhs.runLater({ ...stored, asker: ENDPOINTS.pc, depth: 1 });
    else if (stored !== 'unknown-id') errors.publish('configurationRefused');
  };
  if (!cdhs.fallback.isActive)
    node.onDemand({ name: 'start-up list' }, runStartup).runAt(STARTUP_AT);

  cdhs.serve(datedCommands, {
    iat: ({ time: at, commands }, { job: { asker: key } }) =>
      schedule.edit((draft) => {
        const command = encode(carried, commands);
        draft.setEnabled(true);
        return draft.insert({
          key,
          at,
          command,
          period: 0,
          subSchedule: STANDING,
          group: STANDING,
        });
      }),
    getSchedule(_, request) {
      const waiting = schedule.read();
      if (typeof waiting === 'string') return waiting;
      for (const { at: time, key, command } of waiting) {
        const asker = decode(endpoint, Uint8Array.of(key));
        const entry = { time, firstCommandId: idOf(command), sizeBytes: command.length };
        if (asker.ok) request.reply({ ...entry, asker: asker.value });
      }
      return undefined;
    },
    clearSchedule: () => schedule.edit((draft) => draft.delete(EVERYTHING)),
    setStartup: (list) => startup.save(list),
    getStartup(_, request) {
      const stored = startup.load();
      if (typeof stored === 'string' && stored !== 'unknown-id') return stored;
      request.reply(typeof stored === 'string' ? { commands: [] } : stored);
      return undefined;
    },
  });
}

export function serveScheduler(cdhs: Cdhs): void {
  serveFlow(cdhs);
  serveTimers(cdhs);
  serveStored(cdhs);
}
