// A part of your own: a chip, the dictionary entries for it, and the flight code that drives it.
import { bool, definePart, f32, ms, seconds, sleep } from 'flatsat';
import { i2cDevice, mpu6000 } from 'flatsat/parts';

export const spinMeter = definePart({
  name: 'spinMeter',
  devices: { imu: i2cDevice(mpu6000) },
  dictionary: {
    parameters: {
      spin: { type: f32, unit: '°/s', about: 'How fast the satellite turns' },
      isImuOk: { type: bool, initial: true, about: 'Whether the IMU answers' },
    },
    events: { imuSilent: { severity: 'low', about: 'The IMU does not answer' } },
    functions: { restartImu: { about: 'Power-cycle the IMU' } },
  },
  keyParameters: ['spin'],

  // It runs at every boot. It measures, and decides nothing: monitors.csv says when to restart.
  boot({ imu }, node) {
    function* restartImu() {
      imu.power.set(false);
      yield* sleep(ms(100));
      imu.power.set(true);
      yield* sleep(ms(200));
      return yield* imu.write('sleep', 0);
    }
    node.provide({ restartImu });
    node.spawn({ name: 'start the IMU' }, restartImu());
    node.every({ name: 'spin', period: seconds(5), offset: seconds(1) }, function* () {
      const { rateX, rateY, rateZ } = yield* imu.measureAll(['rateX', 'rateY', 'rateZ']);
      const spin = Math.hypot(rateX, rateY, rateZ);
      node.parameters.spin.set(spin);
      node.parameters.isImuOk.set(!Number.isNaN(spin));
    });
  },
});
