import { seconds, toSeconds } from '../../../core/index.js';
import type { AttitudePorts, Magnetometer } from '../../../flight/index.js';
import {
  GyroDevice,
  type Life,
  LoadSwitch,
  MagnetometerDevice,
  Pin,
  SunSensorDevice,
  TorquerDevice,
} from '../../../sim/index.js';
import type { EstcubePlatform } from '../platform.js';
import { COILS } from './commands/attitude.js';
import type { AdcsPorts } from './flight/attitude-loop.js';
import type { EpsInstrumentPorts } from './flight/start.js';

const node = 'cdhs-a';
const FULL_COIL_WATTS = 0.2;
const LEAST_SENSED_WATTS = 1e-5;
const COIL_METERING = seconds(10);

/** The sensors, which CDHS reads, and the torquers, which the EPS drives. */
export class AdcsHardware {
  /** Readings of the field that were taken during a pulse, or before it had died away. */
  spoiltReadings = 0;
  private readonly sensorPower: LoadSwitch;
  private readonly coilLine: Pin;
  private readonly torquers: TorquerDevice;
  private readonly gyro: GyroDevice;
  private readonly sunSensor: SunSensorDevice;
  private readonly magnetometers: readonly [MagnetometerDevice, MagnetometerDevice];

  constructor(private readonly platform: EstcubePlatform) {
    const { world, space, channels, devices } = platform;
    const supply = (this.sensorPower = new LoadSwitch(world, {
      name: 'sensors-switch',
      about: 'The supply of gyro, magnetometers and sun sensors',
      node,
      upstream: devices,
    }));
    this.coilLine = new Pin(world, {
      name: 'coil-line',
      about: 'CDHS starts a pulse of the torquers with it',
      nodes: [node, 'eps'],
    });
    const torquers = (this.torquers = new TorquerDevice(world, space, {
      name: 'torquers',
      node: 'eps',
      supply: channels.adcs,
      grade: { ...COILS, fullPowerW: FULL_COIL_WATTS },
    }));
    this.gyro = new GyroDevice(world, space, { name: 'gyro', node, supply });
    this.sunSensor = new SunSensorDevice(world, space, { name: 'sun-sensor', node, supply });
    this.magnetometers = [
      new MagnetometerDevice(world, space, { name: 'magnetometer1', node, supply, torquers }),
      new MagnetometerDevice(world, space, { name: 'magnetometer2', node, supply, torquers }),
    ];
    for (const sensor of [this.gyro, this.sunSensor, ...this.magnetometers])
      supply.addLoad(() => sensor.powerW);
    let coils = { joules: 0, watts: 0 };
    world.timeline.every(COIL_METERING, () => {
      const joules = torquers.coilEnergyJ;
      coils = { joules, watts: (joules - coils.joules) / toSeconds(COIL_METERING) };
    });
    channels.adcs.addLoad(() => torquers.powerW + coils.watts);
  }

  cdhsPorts(life: Life): AdcsPorts {
    return {
      sensorPower: this.sensorPower.port(life),
      sunSensor: this.sunSensor.port(life),
      coilLine: this.coilLine.output(life),
      elementsAtLaunch: this.platform.space.orbit.elements,
    };
  }

  epsPorts(life: Life): Pick<EpsInstrumentPorts, 'torquers' | 'coilLine' | 'coilCurrent'> {
    return {
      torquers: this.torquers.port(life),
      coilLine: this.coilLine.input(life),
      coilCurrent: { read: () => this.torquers.coilPowerW > LEAST_SENSED_WATTS },
    };
  }

  sensors(life: Life): Pick<AttitudePorts, 'gyro' | 'magnetometers'> {
    const watched = (device: MagnetometerDevice): Magnetometer => {
      const port = device.port(life);
      return {
        readNt: () => {
          const reading = port.readNt();
          if (reading && this.torquers.isPulsing) this.spoiltReadings++;
          return reading;
        },
      };
    };
    const [first, second] = this.magnetometers;
    return { gyro: this.gyro.port(life), magnetometers: [watched(first), watched(second)] };
  }
}
