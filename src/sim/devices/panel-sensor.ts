import type { PanelSensor, PanelShares } from '../../flight/attitude/panel-sun.js';
import type { Life } from '../life.js';
import type { SolarInput } from '../power/solar-input.js';
import type { World } from '../world.js';
import { type DeviceOptions, PoweredDevice } from './powered-device.js';

const LARGEST_GAIN_ERROR = 0.01;
const NOISE_SHARE = 0.002;

interface PanelSensorOptions extends DeviceOptions {
  /** On +X, −X, +Y and −Y. */
  readonly inputs: readonly SolarInput[];
  /** Of one panel at its peak, in full, straight Sun. */
  readonly peakAmps: number;
}

/** Amplifiers on the shunts of four panels. They see the current that the trackers really draw. */
export class PanelSensorDevice extends PoweredDevice {
  private readonly read: () => PanelShares;

  constructor(world: World, options: PanelSensorOptions) {
    super(world, options, { about: 'Amplifiers on the panels’ currents', idlePowerW: 0.005 });
    const { name, inputs, peakAmps } = options;
    const random = world.random(name);
    const gains = inputs.map(
      () => (1 + random.between(-LARGEST_GAIN_ERROR, LARGEST_GAIN_ERROR)) / peakAmps,
    );
    const stuck = this.part.addFault('stuck', {
      about: 'It repeats its last reading',
      kind: 'measurement',
      until: 'power-cycle',
    });
    const shareOf = (panel: number): number =>
      (inputs[panel]?.amps ?? 0) * (gains[panel] ?? 0) + random.noise(NOISE_SHARE);
    let last: PanelShares = [0, 0, 0, 0];
    this.read = () =>
      stuck.active ? last : (last = [shareOf(0), shareOf(1), shareOf(2), shareOf(3)]);
  }

  port(life: Life): PanelSensor {
    return { readShares: () => (life.isOver || !this.isWorking ? undefined : this.read()) };
  }
}
