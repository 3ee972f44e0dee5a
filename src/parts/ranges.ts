import { InputError } from '../core/errors.js';

export function checkRange(what: string, value: number, least: number, most: number): number {
  if (value >= least && value <= most) return value;
  throw new InputError(`${what} is ${value}, and must be ${least} to ${most}`);
}

export function checkCount(what: string, count: number, least: number, most: number): number {
  if (!Number.isInteger(count)) throw new InputError(`${what} is ${count}, and must be whole`);
  return checkRange(what, count, least, most);
}
