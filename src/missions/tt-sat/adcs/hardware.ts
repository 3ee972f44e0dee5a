import { seconds, toSeconds } from '../../../core/index.js';
import type { Pair } from '../../../flight/index.js';
import {
  type DeviceOptions,
  GpsDevice,
  GyroDevice,
  type Life,
  MagnetometerDevice,
  PanelSensorDevice,
  type PoweredDevice,
  type Processor,
  TorquerDevice,
  type Tracker,
  TWO_UNIT,
  WheelDevice,
} from '../../../sim/index.js';
import { PANELS } from '../../../upsat-bus/flight/index.js';
import { addComputer, type UpsatPlatform } from '../../../upsat-bus/index.js';
import { adcsCosts } from '../costs.js';
import { PANEL_PEAK_AMPS } from '../eps/hardware.js';
import { addCpuThermometer, addTc74, addTicks, Unit } from '../platform.js';
import { adcsTable } from '../timetables.js';
import type { PairName } from './dictionary.js';
import { bootAdcs } from './flight/boot.js';

const node = 'adcs';
/** As the OBC's, without sensors and actuators. */
const BOARD_WATTS = 0.1;
/** The coils are pulsed, so their power is taken as a mean over this long. */
const COIL_METERING = seconds(10);
/** The order in which the Sun sensors take the panels: +X, −X, +Y, −Y. */
const SIDES = ['bottom', 'top', 'left', 'right'] as const;

export interface AdcsHardware {
  readonly computer: Processor;
  readonly pairs: Readonly<Record<PairName, readonly Unit<PoweredDevice>[]>>;
  readonly coils: Unit<TorquerDevice>;
  readonly wheel: Unit<WheelDevice>;
}

type Sensor<Port> = Unit<PoweredDevice & { port(life: Life): Port }>;

function portsOf<Port>(
  [first, second]: readonly [Sensor<Port>, Sensor<Port>],
  life: Life,
): Pair<Port> {
  return [first.port(life), second.port(life)];
}

/** `solar` is in the order of UPSat's `PANELS`. */
export function addAdcs(platform: UpsatPlatform, solar: readonly Tracker[]): AdcsHardware {
  const { world, setup, space, rails, lines } = platform;
  const one = <Device extends PoweredDevice>(
    name: string,
    build: (options: DeviceOptions) => Device,
  ): Unit<Device> => new Unit(world, { name, node, upstream: rails.adcs }, build);
  const two = <Device extends PoweredDevice>(
    name: PairName,
    build: (options: DeviceOptions) => Device,
  ): readonly [Unit<Device>, Unit<Device>] => [one(`${name}1`, build), one(`${name}2`, build)];

  const coils = one(
    'coils',
    (options) => new TorquerDevice(world, space, { ...options, axes: ['y', 'z'] }),
  );
  const wheel = one('wheel', (options) => new WheelDevice(world, space, options));
  const inputs = SIDES.flatMap((side) => solar[PANELS.indexOf(side)]?.input ?? []);
  const pairs = {
    imu: two('imu', (options) => new GyroDevice(world, space, options)),
    magnetometer: two(
      'magnetometer',
      (options) => new MagnetometerDevice(world, space, { ...options, torquers: coils.device }),
    ),
    thermometer: two('thermometer', (options) => addTc74(platform, options)),
    gps: two('gps', (options) => new GpsDevice(world, space, options)),
    'sun-sensor': two(
      'sun-sensor',
      (options) => new PanelSensorDevice(world, { ...options, inputs, peakAmps: PANEL_PEAK_AMPS }),
    ),
  };

  let metered = { joules: 0, watts: 0 };
  world.timeline.every(COIL_METERING, () => {
    const joules = coils.device.coilEnergyJ;
    metered = { joules, watts: (joules - metered.joules) / toSeconds(COIL_METERING) };
  });
  rails.adcs.addLoad(() => metered.watts);

  const cpuThermometer = addCpuThermometer(platform, node);
  const settings = { inertiaKgM2: TWO_UNIT.inertiaKgM2, elementsAtLaunch: space.orbit.elements };
  const computer = addComputer(world, {
    name: node,
    about: 'The attitude controller',
    supply: rails.adcs,
    watts: BOARD_WATTS,
    boot(board, life) {
      const sensors = {
        imu: portsOf(pairs.imu, life),
        magnetometer: portsOf(pairs.magnetometer, life),
        thermometer: portsOf(pairs.thermometer, life),
        gps: portsOf(pairs.gps, life),
        'sun-sensor': portsOf(pairs['sun-sensor'], life),
      };
      const ports = {
        obc: lines.adcs.farPort(life),
        coils: coils.port(life),
        wheel: wheel.port(life),
      };
      const timed = { ...board, cpuThermometer, taskTimers: clock.port(life) };
      bootAdcs({ ...timed, ...ports, sensors }, setup.policyOf(node), settings);
    },
  });
  const clock = addTicks(platform, computer, adcsTable, adcsCosts);
  return { computer, pairs, coils, wheel };
}
