import { ms, seconds, type Sequence, sleep } from '../../../../core/index.js';
import { Mppt, startNode, steadyBatteryVolts } from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import {
  allowedRails,
  announceBoot,
  CELLS_IN_SERIES,
  COUNTS_PER_VOLT,
  type EpsBoard,
  epsDictionary as dictionary,
  epsProfile,
  heat,
  measureCurrents,
  measureHeat,
  measureVoltage,
  POOLS,
  sendEvents,
  startMonitors,
  startRails,
  UpsatNode,
  supervise,
  updateLevel,
  wiredToObc,
} from '../../../../upsat-bus/flight/index.js';

const CONVERTER_SETTLING = ms(2);
/** A panel's best voltage hardly moves with the light, so this follows it even in a tumble. */
const TRACKING_PERIOD = seconds(5);

export function bootEps(board: EpsBoard, policy: RecoveryPolicy): void {
  const node = startNode(board, dictionary);
  const subsystem = new UpsatNode(node, epsProfile, wiredToObc(board.obc, POOLS.eps));
  sendEvents(subsystem);
  const { state, rails } = startRails(node, subsystem, board);
  const trackers = board.solar.map((each) => new Mppt(each.converter, each.startVolts));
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
