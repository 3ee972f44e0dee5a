import {
  clipText,
  crc32,
  NO_BYTES,
  type Outcome,
  type Sequence,
  u32,
} from '../../../../core/index.js';
import { isDirect } from '../../flight/dispatcher.js';
import { checksumOf } from '../../flight/downloads.js';
import { encodePacket, ENDPOINTS } from '../../wire.js';
import { I2C_SENSORS, SPI_DEVICES } from '../buses.js';
import { accessCommands, FIRST_SPI_DEVICE } from '../commands/access.js';
import type { SharedPorts } from './board.js';
import type { Cdhs } from './cdhs.js';
import { stretchOf } from './memories.js';

const LONGEST_NAME_BYTES = 40;

function* transfer(
  cdhs: Cdhs,
  device: number,
  write: Uint8Array,
  read: Uint8Array,
): Sequence<Outcome> {
  if (device < FIRST_SPI_DEVICE) {
    const status = yield* cdhs.i2c.transfer(device, write, read);
    return status === 'ok' ? undefined : 'device-failed';
  }
  const onSpi = Object.values(SPI_DEVICES).find(
    ({ select }) => select === device - FIRST_SPI_DEVICE,
  );
  if (!onSpi) return 'unknown-id';
  return (yield* cdhs.spi.transfer(onSpi, write, read)) === 'ok' ? undefined : 'timeout';
}

/** A write could start a measurement of the field, which only the attitude loop may time. */
const isMagnetometer = (device: number): boolean =>
  device === I2C_SENSORS.magnetometer1.address || device === I2C_SENSORS.magnetometer2.address;

/** Memories, registers, pins and devices, for finding out what has gone wrong. */
export function serveAccess(cdhs: Cdhs, ports: SharedPorts): void {
  const { node, pins, board } = cdhs;
  const { isDebugEnabled } = node.parameters;
  pins.set('standby', board.standby).set('time-mark', ports.timeMark);
  pins.set('heartbeat', { read: () => ports.heartbeat.read() });

  cdhs.serve(accessCommands, {
    readMemory(place, request) {
      const stretch = stretchOf(cdhs, place);
      const data = typeof stretch === 'string' ? stretch : stretch.read(0, place.length);
      if (typeof data === 'string') return data;
      request.reply({ ...place, data });
      return undefined;
    },
    *checksumMemory(place, request) {
      const stretch = stretchOf(cdhs, place);
      const checksum = typeof stretch === 'string' ? stretch : checksumOf(stretch);
      if (typeof checksum === 'string') return checksum;
      // A microsecond for each byte, so that a loop of these is spaced as it would be on board.
      yield place.length;
      request.reply({ checksum });
      return undefined;
    },
    *readDevice({ device, register, length }, request) {
      const data = new Uint8Array(length);
      const refusal = yield* transfer(cdhs, device, Uint8Array.of(register), data);
      if (!refusal) request.reply({ data, checksum: crc32(data) });
      return refusal;
    },
    getPins(_, request) {
      for (const [pin, line] of pins) request.reply({ pin, isHigh: line.read() });
    },
    getTaskStatistics(_, request) {
      for (const task of node.taskStatistics()) {
        const [runs, longestRun] = [
          Math.min(u32.max, task.runs),
          Math.min(u32.max, task.longestRun),
        ];
        request.reply({ ...task, name: clipText(task.name, LONGEST_NAME_BYTES), runs, longestRun });
      }
    },
    sendAs({ source, destination, commands }, request) {
      // In a loop it would pass by the guards that keep the operator's link open.
      if (!isDirect(request)) return 'protected';
      if (commands.length === 0) return 'bad-data';
      cdhs.mesh.send(encodePacket(ENDPOINTS[source], ENDPOINTS[destination], commands));
      return undefined;
    },
    enableDebug: ({ on }) => isDebugEnabled.set(on),
    writeMemory({ data, ...place }) {
      if (!isDebugEnabled.get()) return 'protected';
      const stretch = stretchOf(cdhs, { ...place, length: data.length });
      return typeof stretch === 'string' ? stretch : stretch.write(0, data);
    },
    writeDevice: ({ device, data }) =>
      isDebugEnabled.get() && !isMagnetometer(device)
        ? transfer(cdhs, device, data, NO_BYTES)
        : 'protected',
    setPin({ pin, isHigh }) {
      const line = isDebugEnabled.get() ? (pins.get(pin) ?? 'unknown-id') : 'protected';
      if (typeof line === 'string') return line;
      return line.write ? line.write(isHigh) : 'read-only';
    },
  });
}
