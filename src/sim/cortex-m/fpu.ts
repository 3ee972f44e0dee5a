// Single-precision arithmetic as ARM has it: its NaNs, its flushing, and its cumulative flags.
// Operands and results are bits. A double holds each exact result, or enough of it to round rightly.

const [INVALID, DIVIDED_BY_ZERO, OVERFLOW, UNDERFLOW, INEXACT, FLUSHED_INPUT] = [
  1, 2, 4, 8, 16, 128,
];
const [FLUSH_TO_ZERO, DEFAULT_NAN_MODE, ALTERNATIVE_HALF] = [1 << 24, 1 << 25, 1 << 26];
const [TO_NEAREST, UPWARDS, DOWNWARDS, TO_ZERO] = [0, 1, 2, 3];
const STATUS_BITS = 0xf7c0_009f | 0;
/** While these read `INEXACT`, a normal result needs only `Math.fround`, and sets no new flag. */
const QUICK_MASK = (3 << 22) | FLUSH_TO_ZERO | INEXACT;

const SIGN = 1 << 31;
const [INFINITY, QUIET, DEFAULT_NAN] = [0x7f80_0000, 0x40_0000, 0x7fc0_0000];

interface Format {
  readonly fractionBits: number;
  readonly leastExponent: number;
  readonly largest: number;
}
const SINGLE: Format = {
  fractionBits: 23,
  leastExponent: -126,
  largest: (2 - 2 ** -23) * 2 ** 127,
};
const HALF: Format = { fractionBits: 10, leastExponent: -14, largest: 65_504 };
const WIDE_HALF: Format = { ...HALF, largest: Infinity };
const LARGEST_WIDE_HALF = 131_008;
const LEAST_NORMAL = 2 ** SINGLE.leastExponent;

// Scratch space, which holds nothing between calls.
const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);
const doubleWords = new Int32Array(double.buffer);

function valueOf(bits: number): number {
  singleBits[0] = bits;
  return single[0] as number;
}

function bitsOf(value: number): number {
  single[0] = value;
  return singleBits[0] as number;
}

function exponentOf(value: number): number {
  double[0] = value;
  return (((doubleWords[1] as number) >> 20) & 0x7ff) - 1023;
}

const isNan = (bits: number): boolean => (bits & ~SIGN) > INFINITY;
const isSignalling = (bits: number): boolean => isNan(bits) && (bits & QUIET) === 0;

/** A sum whose last bit is set if it is not exact, so that rounding it again is rounding once. */
function stickySum(a: number, b: number): number {
  const sum = a + b;
  const part = sum - a;
  const error = a - (sum - part) + (b - part);
  double[0] = sum;
  if (!(Math.abs(error) > 0) || ((doubleWords[0] as number) & 1) === 1) return sum;
  doubleBits[0] = (doubleBits[0] as bigint) + (error > 0 === sum > 0 ? 1n : -1n);
  return double[0];
}

function toWhole(value: number, mode: number): number {
  if (mode === TO_ZERO) return Math.trunc(value);
  if (mode !== TO_NEAREST) return mode === UPWARDS ? Math.ceil(value) : Math.floor(value);
  const below = Math.floor(value);
  return value - below === 0.5 ? below + Math.abs(below % 2) : Math.round(value);
}

export class Fpu {
  /** S0 to S31. */
  readonly registers = new Int32Array(32);
  private fpscr = 0;

  get status(): number {
    return this.fpscr;
  }

  set status(value: number) {
    this.fpscr = value & STATUS_BITS;
  }

  add(a: number, b: number): number {
    const quick = valueOf(a) + valueOf(b);
    return this.isQuick(quick) ? bitsOf(quick) : this.sum(this.read(a), this.read(b), a, b);
  }

  subtract(a: number, b: number): number {
    return this.add(a, isNan(b) ? b : b ^ SIGN);
  }

  multiply(a: number, b: number): number {
    const quick = valueOf(a) * valueOf(b);
    return this.isQuick(quick) ? bitsOf(quick) : this.finish(this.read(a) * this.read(b), a, b);
  }

  divide(a: number, b: number): number {
    const quick = valueOf(a) / valueOf(b);
    if (this.isQuick(quick)) return bitsOf(quick);
    const [dividend, divisor] = [this.read(a), this.read(b)];
    if (divisor === 0 && dividend !== 0 && Number.isFinite(dividend)) this.fpscr |= DIVIDED_BY_ZERO;
    return this.finish(dividend / divisor, a, b);
  }

  squareRoot(a: number): number {
    return this.finish(Math.sqrt(this.read(a)), a, a);
  }

  /** `addend + a × b`, rounded once. */
  fuse(addend: number, a: number, b: number): number {
    double[0] = valueOf(addend) + valueOf(a) * valueOf(b);
    const quick = double[0];
    // Rounding twice goes wrong only where the double lies just between two singles.
    if (((doubleWords[0] as number) & 0x1fff_ffff) !== 0x1000_0000 && this.isQuick(quick))
      return bitsOf(quick);
    const [first, product] = [this.read(addend), this.read(a) * this.read(b)];
    if (Number.isNaN(product) && !isNan(a) && !isNan(b) && !isSignalling(addend))
      return this.invalid();
    const nan = [addend, a, b].find(isSignalling) ?? (isNan(addend) ? addend : a);
    return this.sum(first, product, nan, b);
  }

  compare(a: number, b: number, signalsAtAnyNan: boolean): void {
    const left = this.read(a);
    const right = this.read(b);
    const flags = left < right ? 8 : left > right ? 2 : left === right ? 6 : 3;
    if (flags === 3 && (signalsAtAnyNan || isSignalling(a) || isSignalling(b)))
      this.fpscr |= INVALID;
    this.fpscr = (this.fpscr & 0x0fff_ffff) | (flags << 28);
  }

  fromInteger(value: number): number {
    return bitsOf(this.round(value, SINGLE, this.mode));
  }

  /** This conversion alone ignores the rounding mode. */
  fromFixed(value: number): number {
    return bitsOf(this.round(value, SINGLE, TO_NEAREST));
  }

  toFixed(a: number, scale: number, bits: number, isSigned: boolean, isTruncated: boolean): number {
    const exact = this.read(a) * scale;
    const whole = toWhole(exact, isTruncated ? TO_ZERO : this.mode);
    const span = bits === 32 ? 0x1_0000_0000 : 0x1_0000;
    const least = isSigned ? -span / 2 : 0;
    const result = Math.min(least + span - 1, Math.max(least, whole));
    if (result !== whole) this.fpscr |= INVALID;
    else if (whole !== exact) this.fpscr |= INEXACT;
    return result | 0;
  }

  fromHalf(half: number): number {
    const [sign, exponent, fraction] = [(half << 16) & SIGN, (half >> 10) & 31, half & 1023];
    if (exponent < 31 || this.fpscr & ALTERNATIVE_HALF)
      return (
        sign |
        bitsOf((exponent === 0 ? fraction : fraction + 1024) * 2 ** (Math.max(1, exponent) - 25))
      );
    const bits = sign | INFINITY | (fraction << 13);
    return fraction === 0 ? bits : this.propagate(bits);
  }

  toHalf(a: number): number {
    const value = this.read(a);
    const sign = (a >>> 16) & 0x8000;
    const isWide = (this.fpscr & ALTERNATIVE_HALF) !== 0;
    if (isNan(a) && !isWide) {
      const nan = this.propagate(a);
      return ((nan >>> 16) & 0x8000) | 0x7c00 | ((nan >> 13) & 1023);
    }
    const before = this.fpscr;
    const size = Math.abs(this.round(value, isWide ? WIDE_HALF : HALF, this.mode));
    if (isWide && !(size <= LARGEST_WIDE_HALF)) {
      this.fpscr = before | INVALID;
      return isNan(a) ? sign : sign | 0x7fff;
    }
    if (size === Infinity) return sign | 0x7c00;
    const exponent = Math.max(HALF.leastExponent, exponentOf(size));
    return sign | (((exponent + 14) << 10) + size * 2 ** (10 - exponent));
  }

  private get mode(): number {
    return (this.fpscr >> 22) & 3;
  }

  private isQuick(result: number): boolean {
    const size = Math.abs(result);
    return (this.fpscr & QUICK_MASK) === INEXACT && size > LEAST_NORMAL && size < SINGLE.largest;
  }

  private read(bits: number): number {
    if ((this.fpscr & FLUSH_TO_ZERO) === 0 || (bits & INFINITY) !== 0 || (bits & ~SIGN) === 0)
      return valueOf(bits);
    this.fpscr |= FLUSHED_INPUT;
    return valueOf(bits & SIGN);
  }

  private sum(left: number, right: number, a: number, b: number): number {
    const sum = stickySum(left, right);
    // What cancels gives +0, but for when rounding downwards.
    return this.finish(sum === 0 && this.mode === DOWNWARDS ? -(-left - right) : sum, a, b);
  }

  /** `a` and `b` are the operands, whose NaNs go before a new one. */
  private finish(result: number, a: number, b: number): number {
    if (!Number.isNaN(result)) return bitsOf(this.round(result, SINGLE, this.mode));
    if (!isNan(a) && !isNan(b)) return this.invalid();
    return this.propagate(isSignalling(a) || (isNan(a) && !isSignalling(b)) ? a : b);
  }

  private propagate(nan: number): number {
    if (isSignalling(nan)) this.fpscr |= INVALID;
    return this.fpscr & DEFAULT_NAN_MODE ? DEFAULT_NAN : nan | QUIET;
  }

  private invalid(): number {
    this.fpscr |= INVALID;
    return DEFAULT_NAN;
  }

  private round(value: number, format: Format, mode: number): number {
    if (value === 0 || !Number.isFinite(value)) return value;
    const exponent = exponentOf(value);
    const isTiny = exponent < format.leastExponent;
    if (format === SINGLE) {
      if (!isTiny && Math.fround(value) === value) return value;
      if (isTiny && this.fpscr & FLUSH_TO_ZERO) {
        this.fpscr |= UNDERFLOW;
        return value * 0;
      }
    }
    const step = 2 ** (Math.max(exponent, format.leastExponent) - format.fractionBits);
    const rounded = toWhole(value / step, mode) * step || value * 0;
    if (rounded !== value) this.fpscr |= isTiny ? INEXACT | UNDERFLOW : INEXACT;
    if (Math.abs(rounded) <= format.largest) return rounded;
    this.fpscr |= OVERFLOW | INEXACT;
    const isAway = mode === TO_NEAREST || mode === (value > 0 ? UPWARDS : DOWNWARDS);
    return Math.sign(value) * (isAway ? Infinity : format.largest);
  }
}
