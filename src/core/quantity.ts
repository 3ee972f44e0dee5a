import { InputError, quote } from './errors.js';
import { parseNumber } from './text.js';

export interface Quantity {
  readonly unit: string;
  readonly min: number;
  readonly max: number;
}

/** A number within limits, bare or followed by its unit. */
export function parseQuantity(text: string, { unit, min, max }: Quantity): number {
  const value = parseNumber(text.replace(/\s*(°|deg)$/, unit === '°' ? '' : '$&'), unit);
  if (value < min || value > max)
    throw new InputError(`${quote(text)} is not from ${min} to ${max} ${unit}`);
  return value;
}
