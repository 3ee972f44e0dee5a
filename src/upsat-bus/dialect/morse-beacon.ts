const PREFIX = 'UPSAT';

const steps = (first: number, last: number, step: number): number[] =>
  Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);

/** A letter is A, plus the number of these bounds that the value has reached. */
const BOUNDS = {
  batteryMillivolts: steps(8200, 13_000, 200),
  batteryMilliamps: steps(-920, 1000, 80),
  celsius: [...steps(-10, 16, 2), ...steps(20, 40, 4), ...steps(42, 50, 2)],
  uptimeHours: [
    ...[1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 30, 36, 44, 52],
    ...[60, 70, 80, 90, 100, 150, 200, 300, 400],
  ],
  uptimeMinutes: [...steps(1, 12, 1), 14, 16, 18, ...steps(20, 56, 4)],
} as const;

/** By letter, from A. Z stands for no error, and Q for any other. */
const ERROR_CODES = [...steps(-9, -1, 1), ...steps(-56, -51, 1), -61];
const MOST_FAILURES = 3;

interface MorseValues {
  /** As in the newest set of WOD; 0 without one. */
  readonly voltsRaw: number;
  readonly ampsRaw: number;
  readonly celsius: number;
  readonly uptimeHours: number;
  readonly uptimeMinutes: number;
  readonly sendFailures: number;
  readonly receiveFailures: number;
  readonly lastError: number;
}

const letter = (index: number): string => String.fromCharCode(65 + index);
const letterFor = (name: keyof typeof BOUNDS, value: number): string =>
  letter(BOUNDS[name].filter((bound) => bound <= value).length);

/** `UPSAT`, and seven characters of health. A measure that is not known is `0`. */
export function morseBeacon(values: MorseValues): string {
  const { voltsRaw, ampsRaw, sendFailures, receiveFailures, lastError } = values;
  const errorIndex = ERROR_CODES.indexOf(lastError);
  return [
    PREFIX,
    voltsRaw >= 130 && voltsRaw <= 196 ? letterFor('batteryMillivolts', 3000 + 50 * voltsRaw) : '0',
    ampsRaw >= 65 ? letterFor('batteryMilliamps', 8 * ampsRaw - 1000) : '0',
    Number.isNaN(values.celsius) ? '0' : letterFor('celsius', values.celsius),
    letterFor('uptimeHours', values.uptimeHours),
    letterFor('uptimeMinutes', values.uptimeMinutes),
    letter(Math.min(sendFailures, MOST_FAILURES) + 4 * Math.min(receiveFailures, MOST_FAILURES)),
    lastError === 0 ? 'Z' : errorIndex < 0 ? 'Q' : letter(errorIndex),
  ].join('');
}

/** What each character says, in words. Nothing if `text` is no such beacon. */
export function readMorseBeacon(text: string): Record<string, string> | undefined {
  if (!/^UPSAT[0A-Z]{3}[A-Z]{4}$/.test(text)) return undefined;
  const indexAt = (place: number): number => text.charCodeAt(PREFIX.length + place) - 65;
  const ranges = Object.entries<readonly number[]>(BOUNDS).map(([name, bounds], place) => {
    const index = indexAt(place);
    const [from, to] = [bounds[index - 1], bounds[index]];
    if (index < 0) return [name, 'unknown'] as const;
    if (from === undefined) return [name, `under ${to}`] as const;
    return [name, to === undefined ? `${from} or more` : `${from} to ${to}`] as const;
  });
  const [failures, error] = [indexAt(5), indexAt(6)];
  const count = (each: number): string =>
    failures > 15 ? 'unknown' : `${each}${each === MOST_FAILURES ? ' or more' : ''}`;
  return {
    ...Object.fromEntries(ranges),
    sendFailures: count(failures % 4),
    receiveFailures: count(failures >> 2),
    lastError: String(ERROR_CODES[error] ?? (letter(error) === 'Z' ? 'none' : 'other')),
  };
}
