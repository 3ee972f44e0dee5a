import { maskOf } from '../../../../core/layout/bit-fields.js';
import { recordOf } from '../../../../core/records.js';
import { CELL_RESISTANCE_OHMS, cellChargeAt } from '../../../../core/lithium-cell.js';
import { type Sequence, sleep } from '../../../../core/sequence.js';
import { ms, seconds } from '../../../../core/time.js';
import { PRIORITY } from '../../../../flight/kernel/scheduler.js';
import { Channel } from '../../../../flight/power/channel.js';
import { PeakTracker } from '../../../../flight/power/peak-tracker.js';
import { Rearmer } from '../../../../flight/power/rearm.js';
import type { RecoveryPolicy } from '../../../../protocol/recovery-policy.js';
import { Subsystem } from '../../flight/subsystem.js';
import { CHANNELS, type ChannelName, profile } from '../dictionary.js';
import { type Eps, type EpsBoard, epsState } from './board.js';
import { Deployment } from './deployment.js';
import { bitOf, Loads } from './loads.js';
import { Supervision } from './supervision.js';

const PACK = { series: 2, parallel: 2 };
const CONVERTER_SETTLING = ms(2);
const HEATERS = CHANNELS.filter((name) => name.endsWith('-heater'));

function* trackPeaks({ subsystem: { node } }: Eps, trackers: readonly PeakTracker[]): Sequence {
  const { batteryVolts, solarWatts } = node.parameters;
  for (const tracker of trackers) tracker.perturb(batteryVolts.raw);
  yield* sleep(CONVERTER_SETTLING);
  for (const tracker of trackers) tracker.observe();
  solarWatts.set(trackers.reduce((sum, tracker) => sum + tracker.watts, 0));
}

function measureBattery({ board, subsystem: { node } }: Eps): number {
  const [volts, amps] = [board.battery.readVolts(), board.battery.readAmps()];
  const percent =
    100 * cellChargeAt(volts / PACK.series - (amps / PACK.parallel) * CELL_RESISTANCE_OHMS);
  node.parameters.batteryVolts.set(volts);
  node.parameters.batteryAmps.set(amps);
  node.parameters.charge.set(percent);
  return percent;
}

function reportChannels({ board, channels, subsystem: { node } }: Eps): void {
  node.parameters.channelsOn.set(maskOf(CHANNELS, (name) => channels[name].isOn));
  node.parameters.channelsTripped.set(maskOf(CHANNELS, (name) => board.channels[name].isTripped()));
  node.parameters.isHeaterTripped.set(HEATERS.some((name) => board.channels[name].isTripped()));
  node.parameters.isHeaterOpen.set(
    HEATERS.some((name) => channels[name].isOn && board.channels[name].readWatts() === 0),
  );
}

export function bootEps(board: EpsBoard, policy: RecoveryPolicy): void {
  const subsystem = new Subsystem(board, profile, policy);
  const { node, status } = subsystem;
  // The channels latch, so that a reset of the EPS is no reset of the satellite.
  const keep = (name: ChannelName): Channel =>
    new Channel(board.channels[name], name !== 'deployer' && board.channels[name].isClosed());
  const channels = recordOf(CHANNELS, (name) => keep(name));
  const state = subsystem.memories.critical(epsState, {
    waitedSeconds: 0,
    antennasBurnt: 0,
    activeObc: 0,
    forbidden: 0,
  });
  const eps = { subsystem, board, channels, state };
  const deployment = new Deployment(eps);
  const supervision = new Supervision(eps);
  const loads = new Loads(eps);
  const rearmer = new Rearmer(() =>
    HEATERS.filter((name) => board.channels[name].isTripped()).map((name) => channels[name]),
  );
  node.parameters.tripsDue.source = () => rearmer.due.length;
  const trackers = board.solar.map(
    ({ converter, startVolts }) => new PeakTracker(converter, startVolts),
  );

  node.every({ name: 'power', period: seconds(1), offset: ms(1) }, () => {
    const { isDone: isDeployed } = deployment;
    loads.switchLoads(measureBattery(eps), isDeployed);
    supervision.report();
    status.tell('eps', {
      isDeployed,
      isPowerLow: loads.isPowerLow,
      isGpsOn: channels.gps.isOn,
      isAdcsOn: channels.adcs.isOn,
      timeMs: subsystem.timeMs,
    });
    return trackPeaks(eps, trackers);
  });
  // Ahead of the monitors, or they would judge readings that are a whole period old.
  node.every({ name: 'heaters', period: seconds(5), priority: PRIORITY.monitoring + 1 }, () => {
    loads.switchHeaters(status.latest('obc')?.mode);
    reportChannels(eps);
    node.parameters.loadsShed.set(loads.shedCount);
    node.parameters.waited.set(state.value.waitedSeconds);
    node.parameters.antennasOut.set(deployment.antennasOut);
    node.parameters.isDeployed.set(deployment.isDone);
  });
  node.provide({
    ...subsystem.functions,
    powerCycle: ({ channel }) => supervision.powerCycle(channel),
    switchObc: () => supervision.switchObc(),
    burnAgain: () => deployment.burnAgain(),
    rearmHeaters: () => rearmer.rearm(),
    restChannel: ({ channel }) => loads.rest(channel),
    allowChannel({ channel, allowed }) {
      const others = state.value.forbidden & ~bitOf(channel);
      return state.set({ forbidden: allowed ? others : others | bitOf(channel) });
    },
  });
  subsystem.followObcTime();
  subsystem.connect({
    selfTest: () =>
      node.parameters.batteryVolts.raw > 5 && node.parameters.channelsTripped.raw === 0,
  });
}
