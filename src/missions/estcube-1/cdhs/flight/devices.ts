import { seconds, sumOf, Topic } from '../../../../core/index.js';
import { Channel, type PowerSwitch, Rearmer } from '../../../../flight/index.js';
import { deviceCommands } from '../commands/system.js';
import type { Cdhs } from './cdhs.js';

const PROBE_PERIOD = seconds(10);

/** The one switch of all that is on I²C and SPI. Tells each time that a command has closed it. */
export function startDevices(cdhs: Cdhs, power: PowerSwitch): Topic {
  const { node } = cdhs;
  const { parameters } = node;
  const chips = Object.values(cdhs.chips);
  const channel = new Channel(power, !cdhs.fallback.isActive);
  const rearmer = new Rearmer(() => (power.isTripped() ? [channel] : []));
  const enabled = new Topic();
  parameters.areDevicesOn.source = () => Number(channel.isOn);
  parameters.areDevicesTripped.source = () => Number(power.isTripped());
  parameters.memoriesSilent.source = () =>
    channel.isOn ? sumOf(chips, (chip) => Number(!chip.isPresent())) : 0;
  cdhs.i2c.recovered.subscribe(() => {
    parameters.i2cRecoveries.increment();
    cdhs.errors.publish('i2cBlocked');
  });
  node.every({ name: 'probe', period: PROBE_PERIOD, deadline: Infinity }, function* () {
    for (const chip of chips) if (!chip.isPresent()) yield* chip.probe();
  });
  cdhs.serve(deviceCommands, {
    enableDevices({ on }) {
      channel.set(on);
      if (on) enabled.publish();
    },
    restartDevices: () => (power.isTripped() ? rearmer.rearm() : channel.cycle()),
  });
  return enabled;
}
