import { recordOf } from '../../../../core/index.js';
import {
  deferredUart,
  Mppt,
  startNode,
  steadyBatteryVolts,
  TickScheduler,
  ZeroedMeter,
} from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import {
  allowedRails,
  announceBoot,
  APP,
  AT_LAUNCH as UPSAT_AT_LAUNCH,
  CELLS_IN_SERIES,
  COUNTS_PER_VOLT,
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
import { sendStatus, startCommonSlots } from '../../flight/common-slots.js';
import { epsProfile } from '../../profiles.js';
import { epsTable } from '../../timetables.js';
import { dictionary, NODE_RAILS } from '../dictionary.js';
import { startAmbient } from './ambient.js';
import type { EpsBoard, EpsNode } from './board.js';
import { Checks } from './checks.js';
import { Ration } from './ration.js';

const LOGIC_VOLTS = 3.3;
/** The cells may be charged from 0 °C on. These panels cannot pay for keeping them at UPSat's 5 °C. */
const AT_LAUNCH = { ...UPSAT_AT_LAUNCH, coldLimit: 1 };

type Meters = Readonly<Record<(typeof NODE_RAILS)[number], ZeroedMeter>>;

/** Gives the whole load in milliamps, at the battery's voltage. */
function measureRails({ parameters }: EpsNode, rails: Meters, batteryVolts: number): number {
  const [obc, adcs, comms] = [
    rails.obc.readWatts(),
    rails.adcs.readWatts(),
    rails.comms.readWatts(),
  ];
  parameters.obcAmps.set(obc / LOGIC_VOLTS);
  parameters.adcsAmps.set(adcs / LOGIC_VOLTS);
  parameters.commsAmps.set(comms / LOGIC_VOLTS);
  return (1000 * (obc + adcs + comms)) / batteryVolts;
}

/** The rails stay as they are, so that a shutdown of the EPS is none of the satellite. */
function switchOff({ heater, deployables }: EpsBoard): void {
  heater.set(false);
  for (const { resistors } of deployables) for (const resistor of resistors) resistor.set(false);
}

export function bootEps(board: EpsBoard, policy: RecoveryPolicy): void {
  const ticks = new TickScheduler(board, epsTable);
  const node = startNode(board, dictionary, ticks.hostOf);
  const uart = deferredUart(node, 'link', board.obc);
  const subsystem = new UpsatNode(node, epsProfile, wiredToObc(uart, POOLS.eps));
  sendEvents(subsystem);
  const { state, rails } = startRails(node, subsystem, board, AT_LAUNCH);
  const checks = new Checks(node, subsystem, board, state);
  const trackers = board.solar.map((each) => new Mppt(each.converter, each.startVolts));
  const steady = steadyBatteryVolts(CELLS_IN_SERIES);
  const meters = recordOf(NODE_RAILS, (name) => new ZeroedMeter(board.rails[name]));
  const ration = new Ration(board);
  const { level, batteryAmps, solarWatts, isBatteryLow } = node.parameters;
  const { 'battery-volts': volts, 'battery-celsius': celsius } = checks.of;

  ticks.provide({
    currents() {
      measureCurrents(node, board);
      checks.of['battery-milliamps'].value = 1000 * batteryAmps.get();
      checks.of['load-milliamps'].value = measureRails(node, meters, steady.value);
    },
    voltages() {
      volts.value = measureVoltage(node, board) / COUNTS_PER_VOLT;
      steady.update(volts.value);
    },
    temperature: () => (celsius.value = measureHeat(node, board, ration.isBatteryLow)),
    'pwm-update'() {
      if (level.get() === 'over') for (const { converter } of board.solar) converter.setDuty(0);
      else for (const tracker of trackers) tracker.perturb(steady.value);
    },
    // A tick later, when the converters have settled.
    'pwm-apply'() {
      if (level.get() !== 'over') for (const tracker of trackers) tracker.observe();
    },
    'module-status'() {
      updateLevel(node, steady.value * COUNTS_PER_VOLT, state.value);
      ration.update(steady.value);
      isBatteryLow.set(ration.isBatteryLow);
    },
    switches() {
      const allowed = allowedRails(level.get(), state.value);
      rails.allow(ration.allowsAdcs ? allowed : allowed.filter((rail) => rail !== 'adcs'));
      heat(node, board.heater, state.value, celsius.value);
    },
    'error-check': () => checks.check(),
    'error-report': () => checks.report(),
  });
  ticks.shuttingDown.subscribe(() => switchOff(board));
  subsystem.reading.subscribe(() =>
    solarWatts.set(
      level.get() === 'over' ? 0 : trackers.reduce((sum, { watts }) => sum + watts, 0),
    ),
  );

  startAmbient(node, subsystem, board, (ambient) => (checks.of['ambient-celsius'].value = ambient));
  supervise(node, subsystem, rails);
  announceBoot(subsystem, board.memory);
  sendStatus(subsystem, APP.obc);
  startMonitors(subsystem, policy);
  startCommonSlots(node, ticks, board);
  const { lastShutdown } = ticks;
  if (lastShutdown)
    checks.print(`SHUTDOWN ${lastShutdown.cause} ${epsTable.slots[lastShutdown.slot]?.name}`);
}
