// What each channel of the ADC measures, by the data sheets of the STM32F405 and F429.
import type { Socket } from '../peripheral.js';

export const REFERENCE_VOLTS = 3.3;
export const VREFINT_VOLTS = 1.21;
/** The chip has no thermal model. */
const DIE_CELSIUS = 25;
const [TEMPERATURE, VREFINT, VBAT] = [16, 17, 18];
const OF_ADC1 = 'A0 A1 A2 A3 A4 A5 A6 A7 B0 B1 C0 C1 C2 C3 C4 C5';
const OF_ADC3 = 'A0 A1 A2 A3 F6 F7 F8 F9 F10 F3 C0 C1 C2 C3 F4 F5';
const PINS = [OF_ADC1, OF_ADC1, OF_ADC3].map((list) => list.split(' ').map((pin) => `P${pin}`));

export const thermometerVolts = (celsius: number): number => 0.76 + 0.0025 * (celsius - 25);

/** Of 12 bits. */
export const countsOf = (volts: number): number =>
  Math.max(0, Math.min(0xfff, Math.round((0xfff * volts) / REFERENCE_VOLTS))) | 0;

export interface InternalChannels {
  readonly isF42x: boolean;
  readonly TSVREFE: number;
  readonly VBATE: number;
}

/** `converter` counts from 0. */
export function voltsAt(
  socket: Socket,
  converter: number,
  channel: number,
  { isF42x, TSVREFE, VBATE }: InternalChannels,
): number {
  const pin = PINS[converter]?.[channel];
  if (pin !== undefined)
    return socket.pins.readVolts(pin) ?? (socket.pins.read(pin) ? REFERENCE_VOLTS : 0);
  if (converter > 0) return 0;
  // A board with no coin cell ties VBAT to the supply.
  if (channel === VBAT && VBATE)
    return (socket.net('COIN_CELL').value || REFERENCE_VOLTS) / (isF42x ? 4 : 2);
  if (channel === VREFINT) return TSVREFE * VREFINT_VOLTS;
  const isThermometer = channel === TEMPERATURE || (channel === VBAT && isF42x);
  return isThermometer ? TSVREFE * thermometerVolts(DIE_CELSIUS) : 0;
}
