import type { Option } from 'commander';
import { parseQuantity, type Quantity } from '../core/quantity.js';
import { parsedOption } from './options.js';

export function quantityOption(flags: string, about: string, quantity: Quantity): Option {
  return parsedOption(flags, about, (text) => parseQuantity(text, quantity));
}

export const minElevationOption = (): Option =>
  quantityOption('--min-elevation <deg>', 'the lowest that the station can work', {
    unit: '°',
    min: 0,
    max: 89,
  });

/** For JSON, where more digits would claim more than the models know. */
export const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));
