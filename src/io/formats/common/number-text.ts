/** Numbers as ASCII, written straight into bytes. It makes no string for the numbers that tables are full of. */

/** No number is longer than this. */
export const NUMBER_BYTES = 25;

const ZERO = 48;
const MINUS = 45;
const POINT = 46;

/** The powers of ten from 10^−BIAS on. */
const BIAS = 300;
const POWERS: Float64Array = Float64Array.from({ length: 2 * BIAS + 9 }, (_, at) => Number(`1e${at - BIAS}`));

/** Within these sizes, the table above can scale a number to a few digits. */
const SIZES = [1e-280, 1e280];

function writeText(text: string, into: Uint8Array, start: number): number {
  for (let at = 0; at < text.length; at++) into[start + at] = text.charCodeAt(at);
  return start + text.length;
}

/** Writes the `length` digits of a whole number below 2³¹, with a point after so many of them. Gives the end. */
function writeDigits(whole: number, length: number, point: number, into: Uint8Array, start: number): number {
  const end = start + length + (point < length ? 1 : 0);
  for (let rest = whole | 0, left = length, at = end; left > 0; left--) {
    if (left === point && point < length) into[--at] = POINT;
    const tenth = (rest / 10) | 0;
    into[--at] = ZERO + rest - 10 * tenth;
    rest = tenth;
  }
  return end;
}

/** Writes `whole` · 10^(exponent + 1 − digits) as JavaScript would. `whole` has so many digits, or is 10^digits. */
function writeDecimal(whole: number, digits: number, exponent: number, into: Uint8Array, start: number): number {
  if (whole >= POWERS[BIAS + digits]) return writeDecimal(1, 1, exponent + 1, into, start);
  let rest = whole | 0;
  let length = digits;
  let at = start;
  for (; length > 1 && rest % 10 === 0; length--) rest = (rest / 10) | 0;
  if (exponent < -6 || exponent > 20) {
    at = writeDigits(rest, length, 1, into, at);
    into[at++] = 101;
    into[at++] = exponent < 0 ? MINUS : 43;
    const size = Math.abs(exponent);
    return writeDigits(size, size > 99 ? 3 : size > 9 ? 2 : 1, 3, into, at);
  }
  if (exponent < 0) {
    into[at++] = ZERO;
    into[at++] = POINT;
    for (let zeros = -1 - exponent; zeros > 0; zeros--) into[at++] = ZERO;
    return writeDigits(rest, length, length, into, at);
  }
  at = writeDigits(rest, length, exponent + 1, into, at);
  for (let zeros = exponent + 1 - length; zeros > 0; zeros--) into[at++] = ZERO;
  return at;
}

/**
 * Writes a number, and gives the end. NaN is nothing. With `digits`, at most 9, it is rounded to so many significant
 * ones. Otherwise it gets the few that read back as the same f32, if `isF32`, or as the same f64.
 */
export function writeNumber(
  value: number,
  digits: number | undefined,
  isF32: boolean,
  into: Uint8Array,
  start: number,
): number {
  if (Number.isNaN(value)) return start;
  const size = Math.abs(value);
  if (size === 0) {
    into[start] = ZERO;
    return start + 1;
  }
  if (!(size > SIZES[0] && size < SIZES[1]))
    return writeText(String(digits ? Number(value.toPrecision(digits)) : value), into, start);
  into[start] = MINUS;
  const at = value < 0 ? start + 1 : start;
  let exponent = Math.floor(Math.log10(size));
  if (size < POWERS[BIAS + exponent]) exponent--;
  // An f64 can be checked only where the power of ten is exact.
  if (digits || isF32 || (exponent > -14 && exponent < 9)) {
    for (let length = digits ?? (isF32 ? 6 : 9); length <= 9; length++) {
      const power = POWERS[BIAS + length - 1 - exponent];
      const whole = Math.floor(size * power + 0.5);
      if (digits || (isF32 ? length === 9 || Math.fround(whole / power) === size : whole / power === size))
        return writeDecimal(whole, length, exponent, into, at);
    }
  }
  return writeText(String(value), into, start);
}
