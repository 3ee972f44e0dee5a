import { InputError, quote } from '../../core/errors.js';
import {
  coerce,
  isFloat32,
  type Layout,
  type NumberLayout,
  rawLayoutOf,
  type Scalar,
  toRaw,
} from '../../core/layout/index.js';
import { parseNumber } from '../../core/text.js';
import type { Parameter } from '../../protocol/dictionary.js';
import { type Check, RECOVERY_LIMITS } from '../../protocol/recovery-policy.js';
import { type Comparison, type Operator, splitComparison } from './comparison.js';

const LARGEST_FLOAT32 = 3.4028234663852886e38;
const RANGE =
  /^(.*?\d.*?)\s*(?:\.{2,}|\bto\b|(?<![e+-])-(?=\s*[+-]?\s*\.?\d))\s*([+-]?\s*\.?\d.*)$/i;
const PLUS_MINUS = /^(.*?)\s*(?:±|\+\/?-)\s*(.+)$/;
const DELTA = /^(?:delta|change|Δ)\s*(.+?)(?:\s+over\s+(\d+)(?:\s*samples?)?)?$/i;

const cannotExpress = (reason: string): InputError =>
  new InputError(`PUS cannot express this: ${reason}`);

function rawOf({ type }: Parameter, text: string): number {
  return toRaw(type, coerce(type as Layout<Scalar>, text));
}

/** PUS compares only by "AND with a mask, then equal". This finds the mask, if there is one. */
export function maskFor(
  parameter: Parameter,
  { operator, operand }: Omit<Comparison, 'name'>,
): { mask: number; value: number } {
  const { name, type } = parameter;
  if (operator !== '=' && operator !== '!=')
    throw cannotExpress(`a validity condition has no "${operator}"`);
  if (type.kind === 'float')
    throw cannotExpress(`${name} is a real number, which can only be held to a range`);
  const modulus = 256 ** rawLayoutOf(type).sizeBytes;
  const code = rawOf(parameter, operand);
  if (operator === '=') return { mask: modulus - 1, value: (code + modulus) % modulus };
  if (type.kind === 'integer') throw cannotExpress('it has no "not equal" check for numbers');
  const others = (type.kind === 'boolean' ? [0, 1] : [...type.labels.values()]).filter(
    (other) => other !== code,
  );
  for (let mask = 1; mask < modulus; mask *= 2) {
    const bitOf = (value: number): number => Math.floor(value / mask) & 1;
    if (others.every((other) => bitOf(other) !== bitOf(code)))
      return { mask, value: bitOf(code) === 1 ? 0 : mask };
  }
  throw cannotExpress(
    `it has no "not equal" check, and no mask tells ${operand} from all other values of ${name}`,
  );
}

/** The next value that the layout can hold, above or below. Limits are inclusive, so `<` needs it. */
function neighbour(layout: NumberLayout, value: number, direction: 1 | -1): number {
  if (layout.kind === 'integer') return value + direction;
  if (layout.calibration)
    return toRaw(layout, value + direction / layout.calibration.countsPerUnit);
  const floats = layout.sizeBytes === 4 ? Float32Array.of(value) : Float64Array.of(value);
  const away = value === 0 || Math.sign(value) === direction ? 1 : -1;
  if (value === 0) floats[0] = direction * 0;
  // Neighbouring floats of one sign have neighbouring bit patterns.
  if (floats instanceof Float32Array)
    new Int32Array(floats.buffer).forEach((bits, _, all) => (all[0] = bits + away));
  else new BigInt64Array(floats.buffer).forEach((bits, _, all) => (all[0] = bits + BigInt(away)));
  return floats[0] ?? value;
}

function oneSided(
  parameter: Parameter,
  operator: Operator,
  operand: string,
): { low: number; high: number } {
  const layout = rawLayoutOf(parameter.type);
  const largest = isFloat32(layout) ? LARGEST_FLOAT32 : Number.MAX_VALUE;
  const [least, most] = [Math.max(layout.min, -largest), Math.min(layout.max, largest)];
  const limit = rawOf(parameter, operand);
  if (operator === '<' || operator === '<=') {
    return { low: least, high: operator === '<' ? neighbour(layout, limit, -1) : limit };
  }
  return { low: operator === '>' ? neighbour(layout, limit, 1) : limit, high: most };
}

function splitRange(
  text: string,
  unit: string | undefined,
): [low: string, high: string] | undefined {
  const [, middle, spread] = PLUS_MINUS.exec(text) ?? [];
  if (middle !== undefined && spread !== undefined) {
    const [centre, half] = [
      middle === '' ? 0 : parseNumber(middle, unit),
      parseNumber(spread, unit),
    ];
    return [String(centre - half), String(centre + half)];
  }
  const [, low, high] = RANGE.exec(text) ?? [];
  return low === undefined || high === undefined ? undefined : [low, high];
}

function deltaCheck(
  parameter: Parameter,
  range: string,
  samples: string,
): { low: number; high: number; count: number } {
  const layout = rawLayoutOf(parameter.type);
  const [low, high] =
    splitRange(range, parameter.unit)?.map((end) => parseNumber(end, parameter.unit)) ?? [];
  const count = Number(samples);
  if (low === undefined || high === undefined)
    throw new InputError(`${quote(range)} is not a range, such as -1..1`);
  if (count < 1 || count > RECOVERY_LIMITS.deltaSamples) {
    throw new InputError(`a change is judged over 1 to ${RECOVERY_LIMITS.deltaSamples} samples`);
  }
  const largest = Math.min(LARGEST_FLOAT32, (layout.max - layout.min) / 2);
  if (
    [low, high].some(
      (end) => Math.abs(end) > largest || (layout.kind === 'integer' && !Number.isInteger(end)),
    )
  ) {
    throw cannotExpress(`the limits of a change must fit the type of ${parameter.name}`);
  }
  return { low, high, count };
}

function rangeCheck(parameter: Parameter, text: string, eventId: number): Check | undefined {
  const events = { lowEventId: eventId, highEventId: eventId };
  const [, change, samples = '1'] = DELTA.exec(text) ?? [];
  if (change !== undefined)
    return { type: 'delta', ...deltaCheck(parameter, change, samples), ...events };
  const comparison = splitComparison(text);
  if (comparison?.operator === '=' || comparison?.operator === '!=') return undefined;
  if (comparison)
    return {
      type: 'limit',
      ...oneSided(parameter, comparison.operator, comparison.operand),
      ...events,
    };
  const [low, high] = splitRange(text, parameter.unit)?.map((end) => rawOf(parameter, end)) ?? [];
  return low === undefined || high === undefined
    ? undefined
    : { type: 'limit', low, high, ...events };
}

/** Reads the `nominal` column: `-40..100`, `±20`, `< 50`, `= ON`, `!= TIMEOUT`, `delta -1..1 over 4`. */
export function parseCheck(parameter: Parameter, text: string, eventId: number): Check {
  const { name, type } = parameter;
  const comparison = splitComparison(text) ?? { name: '', operator: '=', operand: text };
  if (comparison.name !== '' && comparison.name.toLowerCase() !== name.toLowerCase()) {
    throw new InputError(
      `${quote(comparison.name)} is not this row's parameter; write the limit alone, as in "< 50"`,
    );
  }
  const isNumber = type.kind === 'integer' || type.kind === 'float';
  if (!isNumber && comparison.operator !== '=' && comparison.operator !== '!=') {
    throw cannotExpress(`the values of ${name} have no order`);
  }
  const check = isNumber ? rangeCheck(parameter, text, eventId) : undefined;
  if (!check || check.type === 'expected') {
    if (type.kind === 'float' && splitComparison(text) === undefined) {
      throw new InputError(`${quote(text)} is not a range or a limit, such as -40..100 or < 50`);
    }
    return { type: 'expected', ...maskFor(parameter, comparison), eventId };
  }
  if (!Number.isFinite(check.low) || !Number.isFinite(check.high))
    throw new InputError('a limit must be a finite number');
  if (check.low > check.high) throw new InputError(`no value lies in ${quote(text)}`);
  return check;
}
