import { ms } from '../../src/core/time.js';
import { startNode } from '../../src/flight/kernel/node.js';
import { TickScheduler } from '../../src/flight/kernel/tick-scheduler.js';
import { defineTimetable } from '../../src/flight/kernel/timetable.js';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { simulate } from '../../src/missions/simulate.js';
import { defineDictionary } from '../../src/protocol/dictionary.js';
import { cobs } from '../../src/protocol/framing/cobs.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { SerialLine } from '../../src/sim/buses/serial-line.js';
import { LoadSwitch } from '../../src/sim/devices/power-switch.js';
import { Processor } from '../../src/sim/processor.js';
import { TaskClock } from '../../src/sim/task-clock.js';
import { farEndOf } from '../../src/spacecraft/mission.js';

export const SLOTS = {
  watchdog: { offset: 0, period: 1, best: 5, worst: 30 },
  slow: { offset: 7, period: 6, best: 900, worst: 2000 },
  link: { offset: 1, period: 4, best: 90, worst: 300, hosts: ['guest'] },
  rest: { offset: 2, period: 4, best: 90, worst: 300 },
};
export const COSTS = { watchdog: [10, 20], slow: [1000, 1500], link: [100, 200], rest: [100, 100] };

/**
 * One time-triggered node, not yet booted. Its heater is on until a shutdown, and stays as it is
 * through a reset. `boot({ node, ticks, uart })` may give the slots their code.
 */
export async function timedRig(boot = () => undefined) {
  const table = defineTimetable({ tick: ms(10), slots: SLOTS, background: 'rest' });
  const profile = definePus(defineDictionary({ apid: 1 }), { services: [] });
  const shutdowns = [];
  let heater;
  const mission = {
    name: 'rig',
    monitorSheets: {},
    createProtocol: () => new PusProtocol([profile]),
    build(world) {
      const part = { about: '', node: 'obc' };
      const line = new SerialLine(world, { ...part, name: 'umbilical', baud: 115_200 });
      heater = new LoadSwitch(world, { ...part, name: 'heater', isLatching: true });
      const processor = new Processor(world, {
        name: 'obc',
        about: '',
        boot(board, life) {
          const ticks = new TickScheduler({ ...board, taskTimers: clock.port(life) }, table);
          const node = startNode(board, profile.dictionary, ticks.hostOf);
          const output = heater.port(life);
          shutdowns.push(ticks.lastShutdown);
          if (shutdowns.length === 1) output.set(true);
          ticks.shuttingDown.subscribe(() => output.set(false));
          boot({ node, ticks, uart: line.port(life) });
        },
      });
      const clock = new TaskClock(world, { part: processor.part, table, costs: COSTS });
      const links = { umbilical: farEndOf(line, cobs, 256) };
      return { links, mode: () => 'nominal', invariants: () => [] };
    },
  };
  const sat = await simulate(mission, { monitors: { source: '', monitors: [], actions: [] } });
  return { sat, shutdowns, heater };
}
