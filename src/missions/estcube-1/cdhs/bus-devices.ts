import type { Vector } from '../../../astro/index.js';
import { crc16, decode, encode, lookUp } from '../../../core/index.js';
import { Life, RealTimeClockChip } from '../../../sim/index.js';
import { stamp } from '../dictionary.js';
import type { Instruments } from '../instruments/hardware.js';
import type { EstcubePlatform } from '../platform.js';
import {
  CALENDAR,
  I2C_SENSORS,
  MEASURE,
  SAMPLE_BYTES,
  type SensorName,
  SPI_DEVICES,
} from './buses.js';

const CRC_AT = SAMPLE_BYTES - 2;

function attachSensor(
  { world, i2c }: EstcubePlatform,
  name: SensorName,
  measure: () => Vector | undefined,
): void {
  const { address, unit } = I2C_SENSORS[name];
  const part = lookUp('part', name, world.parts);
  const frame = new Uint8Array(SAMPLE_BYTES);
  const [view, axes] = [new DataView(frame.buffer), frame.subarray(0, CRC_AT)];
  i2c.attach(address, {
    part,
    acknowledges: () => part.options.isPowered?.() !== false,
    write(bytes) {
      if (bytes[0] !== MEASURE[0] || bytes[1] !== MEASURE[1]) return;
      const reading = measure();
      if (!reading) frame.fill(0xff);
      else {
        for (let axis = 0; axis < reading.length; axis++)
          view.setInt32(4 * axis, Math.round((reading[axis] ?? 0) / unit));
        view.setUint16(CRC_AT, crc16(axes));
      }
    },
    read: (into) => into.set(into.length < SAMPLE_BYTES ? frame.subarray(0, into.length) : frame),
  });
}

/** It has a battery, and answers only while the devices have power. */
function attachCalendar({ world, spi, devices }: EstcubePlatform): void {
  const part = world.addPart({
    name: 'calendar',
    kind: 'device',
    about: 'The clock chip of CDHS',
    connectedTo: [spi.part.name],
    isPowered: () => devices.isOn,
    powerLost: devices.powerCycled,
  });
  const clock = new RealTimeClockChip(world.timeline, world.start, part);
  const { select, clockHz: maxClockHz } = SPI_DEVICES.calendar;
  spi.attach(select, {
    maxClockHz,
    exchange(write, read) {
      if (!devices.isOn) return;
      const given = decode(stamp, write.subarray(1));
      if (write[0] === CALENDAR.write && given.ok) clock.set(given.value);
      if (write[0] === CALENDAR.read) read.set(encode(stamp, clock.now()).subarray(0, read.length));
    },
  });
}

/** Puts the sensors on I²C, and the calendar chip on SPI. */
export function addBusDevices(platform: EstcubePlatform, instruments: Instruments): void {
  // They outlive every boot of either processor.
  const always = new Life(
    () => false,
    () => undefined,
  );
  const { gyro, magnetometers } = instruments.sensors(always);
  attachSensor(platform, 'gyro', () => gyro.readRadPerS());
  attachSensor(platform, 'magnetometer1', () => magnetometers[0].readNt());
  attachSensor(platform, 'magnetometer2', () => magnetometers[1].readNt());
  attachCalendar(platform);
}
