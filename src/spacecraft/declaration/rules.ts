// Commands read a declaration without checking its types, so these rules check its values instead.
import { InputError, quote, unknownName, within } from '../../core/errors.js';

/** Throws an `InputError` for a value that breaks it. */
export type Rule = (value: unknown) => void;

/** The compiler sees to it that no field of the type is left without a rule. */
export type Rules<Shape> = Readonly<Record<keyof Shape, Rule>>;

/** For a part that has none, so that it can refuse any. */
export type NoOptions = Readonly<Record<string, never>>;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function describe(value: unknown): string {
  if (typeof value === 'function') return `the function ${value.name}, without its ()`;
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return isObject(value) ? 'some other object' : String(value);
}

export function rule(wanted: string, holds: (value: unknown) => boolean): Rule {
  return (value) => {
    if (!holds(value)) throw new InputError(`expected ${wanted}, not ${describe(value)}`);
  };
}

export const ANY: Rule = () => undefined;
export const TEXT = rule('text', (value) => typeof value === 'string');
export const FLAG = rule('true or false', (value) => typeof value === 'boolean');
export const NUMBER = rule('a number', (value) => typeof value === 'number' && !isNaN(value));
export const FUNCTION = rule('a function', (value) => typeof value === 'function');
export const OBJECT = rule('an object', isObject);

export const between = (least: number, most: number, what = 'a number'): Rule =>
  rule(
    `${what} from ${least} to ${most}`,
    (value) => typeof value === 'number' && value >= least && value <= most,
  );

/** Catches a number of seconds, which would be taken for microseconds. */
export const DURATION = rule(
  'a time of 1 ms or more, such as seconds(5)',
  (value) => typeof value === 'number' && value >= 1000,
);

export const oneOf = (...choices: readonly string[]): Rule =>
  rule(choices.map(quote).join(' or '), (value) => choices.some((each) => each === value));

/** What only a call of the library makes, known by one of its fields. */
export const madeBy = (wanted: string, field: string): Rule =>
  rule(wanted, (value) => isObject(value) && field in value);

export const all =
  (...rules: readonly Rule[]): Rule =>
  (value) =>
    rules.forEach((each) => each(value));

export const listOf = (item: Rule): Rule =>
  all(rule('a list', Array.isArray), (list) =>
    (list as unknown[]).forEach((each, index) => within(`item ${index + 1}`, () => item(each))),
  );

/** An object whose keys are the team's to choose. */
export const tableOf = (entry: Rule): Rule =>
  all(OBJECT, (table) =>
    Object.entries(table as object).forEach(([key, each]) => within(key, () => entry(each))),
  );

/** An object with no other fields than these. Only the `required` ones may not be left out. */
export function fields<Shape>(
  rules: Rules<Shape>,
  required: readonly NoInfer<keyof Shape & string>[] = [],
): Rule {
  const known = new Map<string, Rule>(Object.entries(rules));
  return all(OBJECT, (value) => {
    const given = value as Record<string, unknown>;
    for (const [key, each] of Object.entries(given)) {
      const check = known.get(key);
      if (!check) throw unknownName('field', key, [...known.keys()]);
      if (each !== undefined) within(key, () => check(each));
    }
    const missing = required.find((key) => given[key] === undefined);
    if (missing !== undefined) throw new InputError(`"${missing}" is missing`);
  });
}

/** For the first line of a function that takes options. */
export function checkOptions<Options extends object>(
  call: string,
  options: Options | undefined,
  rules: Rules<NoInfer<Options>>,
  required: readonly NoInfer<keyof Options & string>[] = [],
): void {
  within(`${call}()`, () => fields<Options>(rules, required)(options ?? {}));
}
