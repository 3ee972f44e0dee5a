/** The real beacon's letters for the digits 0 to F, chosen for being short in Morse. */
const MORSE_DIGITS = 'TWUSH56MZNABCDEF';

/** No reading is all ones, which for the battery is 5.1 V: more than its cells can have. */
export function inMorse(value: number, digits: number): string {
  const range = 16 ** digits;
  const count = Number.isNaN(value) ? range - 1 : Math.floor(value) % range;
  const hex = count.toString(16).padStart(digits, '0');
  return hex.replace(/./g, (digit) => MORSE_DIGITS.charAt(parseInt(digit, 16)));
}
