import {
  type Outcome,
  record,
  recordOf,
  seconds,
  type Sequence,
  toRaw,
  toSeconds,
  u16,
} from '../../../../core/index.js';
import {
  Channel,
  Heartbeat,
  keepCritical,
  Rearmer,
  steadyBatteryVolts,
} from '../../../../flight/index.js';
import { CHANNELS, LOADS, powerCommands, side } from '../dictionary.js';
import type { EpsBoard, EpsSubsystem } from './board.js';

const SAMPLE_PERIOD = seconds(5);

/** The channels, and the choice between the two processors of CDHS. */
export function startPower(eps: EpsSubsystem, board: EpsBoard): void {
  const { node } = eps;
  const { parameters } = node;
  const kept = keepCritical<{ side: 'a' | 'b' }>(node, board.fram, {
    scrubPeriod: seconds(60),
    layout: record({ side }),
    initial: { side: 'a' },
  });
  const heartbeat = new Heartbeat(() => node.now());
  const channels = recordOf(CHANNELS, (name) => new Channel(board.channels[name], name === 'com'));
  const wanted = recordOf(LOADS, () => true);
  const tripped = (): Channel[] =>
    CHANNELS.filter((name) => board.channels[name].isTripped()).map((name) => channels[name]);
  const rearmer = new Rearmer(tripped);
  const steady = steadyBatteryVolts(1);

  function feedLoads(): void {
    for (const name of LOADS) channels[name].set(wanted[name] && !parameters.areLoadsShed.get());
  }

  /** The one lets go of the buses before the other may take them. */
  function feedCdhs(chosen: 'a' | 'b'): void {
    const other = chosen === 'a' ? 'b' : 'a';
    board.standby[other].set(true);
    channels[`cdhs-${other}`].set(false);
    board.standby[chosen].set(false);
    channels[`cdhs-${chosen}`].set(true);
    parameters.activeCdhs.set(chosen);
  }

  function select(chosen: 'a' | 'b'): Sequence<Outcome> {
    feedCdhs(chosen);
    heartbeat.noteRestart();
    return kept.set({ side: chosen });
  }

  feedCdhs(kept.value.side);
  feedLoads();
  board.heartbeat.onRise(() => heartbeat.hear());
  parameters.cdhsSilence.source = () => toRaw(u16, Math.floor(toSeconds(heartbeat.silence)));
  parameters.channelsTripped.source = () => tripped().length;
  parameters.tripsDue.source = () => rearmer.due.length;
  node.every({ name: 'battery', period: SAMPLE_PERIOD }, () => {
    const volts = board.battery.readVolts();
    parameters.batteryVolts.set(volts);
    parameters.steadyVolts.set(steady.update(volts));
    parameters.batteryAmps.set(board.battery.readAmps());
  });

  eps.serve(powerCommands, {
    setChannel({ channel, on }) {
      wanted[channel] = on;
      feedLoads();
    },
    powerCycle: ({ channel }) =>
      channels[
        channel === 'cdhs' ? (`cdhs-${parameters.activeCdhs.get()}` as const) : channel
      ].cycle(),
    rearmChannels: () => rearmer.rearm(),
    shedLoads({ shed }) {
      parameters.areLoadsShed.set(shed);
      feedLoads();
    },
    selectCdhs: ({ side: chosen }) => select(chosen),
    switchCdhs: () => select(parameters.activeCdhs.get() === 'a' ? 'b' : 'a'),
    heartbeat: () => heartbeat.hear(),
  });
}
