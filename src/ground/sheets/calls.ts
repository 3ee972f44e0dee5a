import { matchName } from '../../core/errors.js';
import type { Fields } from '../../core/layout/index.js';
import type { Call } from '../../core/text.js';

/** Applies a sheet's reading of commas to those arguments of a call that are not lists or text. */
export function withDecimalPoints(
  call: Call,
  fields: Fields,
  withPoints: (text: string) => string,
): Call {
  const args = Object.entries(call.args).map(([key, value]): [string, string] => {
    const kind = fields[matchName(key, Object.keys(fields)) ?? key]?.kind ?? 'duration';
    return [
      key,
      kind === 'float' || kind === 'integer' || kind === 'duration' ? withPoints(value) : value,
    ];
  });
  return { name: call.name, args: Object.fromEntries(args) };
}
