import { type Sequence, sleep } from '../../../../core/sequence.js';
import { ms, seconds } from '../../../../core/time.js';
import { startNode } from '../../../../flight/kernel/node.js';
import { PeakTracker } from '../../../../flight/power/peak-tracker.js';
import { steadyBatteryVolts } from '../../../../flight/power/steady-reading.js';
import type { RecoveryPolicy } from '../../../../protocol/recovery-policy.js';
import { announceBoot, startMonitors, wiredToObc } from '../../../../upsat-bus/flight/duties.js';
import { sendEvents } from '../../../../upsat-bus/flight/events.js';
import { POOLS } from '../../../../upsat-bus/flight/exchange.js';
import { Subsystem } from '../../../../upsat-bus/flight/subsystem.js';
import { epsProfile } from '../../../../upsat-bus/profiles.js';
import {
  CELLS_IN_SERIES,
  COUNTS_PER_VOLT,
  dictionary,
} from '../../../../upsat-bus/eps/dictionary.js';
import type { EpsBoard } from '../../../../upsat-bus/eps/flight/board.js';
import {
  allowedRails,
  heat,
  startRails,
  updateLevel,
} from '../../../../upsat-bus/eps/flight/policy.js';
import {
  measureCurrents,
  measureHeat,
  measureVoltage,
} from '../../../../upsat-bus/eps/flight/readings.js';
import { supervise } from '../../../../upsat-bus/eps/flight/supervision.js';

const CONVERTER_SETTLING = ms(2);
/** A panel's best voltage hardly moves with the light, so this follows it even in a tumble. */
const TRACKING_PERIOD = seconds(5);

export function bootEps(board: EpsBoard, policy: RecoveryPolicy): void {
  const node = startNode(board, dictionary);
  const subsystem = new Subsystem(node, epsProfile, wiredToObc(board.obc, POOLS.eps));
  sendEvents(subsystem);
  const { state, rails } = startRails(node, subsystem, board);
  const trackers = board.solar.map((each) => new PeakTracker(each.converter, each.startVolts));
  const volts = steadyBatteryVolts(CELLS_IN_SERIES);

  function shedLoads(): void {
    volts.update(measureVoltage(node, board) / COUNTS_PER_VOLT);
    const level = updateLevel(node, Math.round(volts.value * COUNTS_PER_VOLT), state.value);
    rails.allow(allowedRails(level, state.value));
    if (level === 'over') for (const { converter } of board.solar) converter.setDuty(0);
  }
  function* trackPeaks(): Sequence {
    if (node.parameters.level.get() === 'over') return;
    for (const tracker of trackers) tracker.perturb(volts.value);
    yield* sleep(CONVERTER_SETTLING);
    for (const tracker of trackers) tracker.observe();
  }
  // Power is looked after from the start. It is only the node's packets that wait out the idle time.
  node.every({ name: 'power', period: seconds(1), offset: ms(100) }, shedLoads);
  node.every({ name: 'trackers', period: TRACKING_PERIOD, offset: seconds(1) }, trackPeaks);
  subsystem.every('sensors', seconds(5), () => {
    measureCurrents(node, board);
    heat(node, board.heater, state.value, measureHeat(node, board));
  });
  supervise(node, subsystem, rails);
  announceBoot(subsystem, board.memory);
  startMonitors(subsystem, policy);
}
