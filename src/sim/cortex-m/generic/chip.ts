// A Cortex-M4F with plain peripherals. include/flatsat_chip.h has the same registers in C.
import type { ChipReset, ChipSpec, Model, PeripheralSpec, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';
import { Can } from './can.js';
import { I2c } from './i2c.js';
import { Memory } from './memory.js';
import { Port, PORT_PINS } from './port.js';
import { Spi } from './spi.js';
import { Uart } from './uart.js';
import { Watchdog } from './watchdog.js';

const CLOCK_HZ = 100e6;
const RESET_CAUSES: readonly ChipReset[] = [
  'power-on',
  'brown-out',
  'external',
  'commanded',
  'watchdog',
];

interface Unit extends Pick<PeripheralSpec, 'model'> {
  readonly name: string;
  readonly signals: readonly string[];
}

const several = (
  kind: string,
  count: number,
  model: PeripheralSpec['model'],
  signals: readonly string[],
): Unit[] =>
  Array.from({ length: count }, (_, index) => ({ name: `${kind}${index}`, model, signals }));

/** Each has the interrupt of its place here, and its address by that. */
const UNITS: readonly Unit[] = [
  ...several('UART', 6, Uart, ['TX', 'RX']),
  ...several('I2C', 2, I2c, ['SCL', 'SDA']),
  ...several('SPI', 2, Spi, ['SCK', 'MISO', 'MOSI']),
  ...several('CAN', 2, Can, ['TX', 'RX']),
  { name: 'PORT', model: Port, signals: [] },
];

/** Tells what reset the chip, and resets the unit whose number is written. */
class System implements Model {
  readonly registers: Readonly<Record<number, Register>>;

  constructor(socket: Socket) {
    for (const { name } of UNITS) socket.net(`${name}_CLOCK`).set(CLOCK_HZ);
    const resets = UNITS.map(({ name }) => socket.net(`${name}_RESET`));
    this.registers = {
      0x00: { read: () => RESET_CAUSES.indexOf(socket.resetCause) },
      0x04: { write: (unit) => resets[unit]?.pulse() },
    };
  }
}

const BUS_PINS = UNITS.flatMap(({ name, signals }) => signals.map((signal) => `${name}_${signal}`));

export const GENERIC_CHIP: ChipSpec = {
  name: 'generic',
  clockHz: CLOCK_HZ,
  interrupts: 16,
  priorityBits: 4,
  memories: [
    { name: 'flash', kind: 'flash', addresses: [0], sizeBytes: 2 * 2 ** 20 },
    { name: 'ram', kind: 'ram', addresses: [0x2000_0000], sizeBytes: 512 * 1024 },
  ],
  peripherals: {
    SYSTEM: { address: 0x4001_0000, model: System, isEager: true },
    WATCHDOG: { address: 0x4001_0400, model: Watchdog },
    MEMORY: { address: 0x4001_0800, model: Memory },
    ...Object.fromEntries(
      UNITS.map(({ name, model }, unit) => [
        name,
        { address: 0x4000_0000 + 0x400 * unit, model, interrupts: [unit], isGated: true },
      ]),
    ),
  },
  pins: {
    ...Object.fromEntries(BUS_PINS.map((pin) => [pin, pin])),
    ...Object.fromEntries(PORT_PINS.map((pin) => [pin, undefined])),
  },
};
