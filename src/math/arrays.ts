/** Sums and distances over flat arrays of numbers. */

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

/** ‖a − b‖² of two rows of flat arrays. Once the sum passes `limit`, some value past it is returned. */
export function squaredDistance(
  a: Float64Array,
  rowA: number,
  b: Float64Array,
  rowB: number,
  cols: number,
  limit: number = Number.POSITIVE_INFINITY,
): number {
  let sum = 0;
  for (let col = 0; col < cols && sum <= limit; col++) {
    const difference = a[rowA * cols + col] - b[rowB * cols + col];
    sum += difference * difference;
  }
  return sum;
}

export function argmin(values: Float64Array): number {
  let least = 0;
  for (let i = 1; i < values.length; i++) if (values[i] < values[least]) least = i;
  return least;
}

/** Rows that the host holds, in working coordinates. */
export interface Points {
  rows: number;
  features: number;
  values: Float64Array;
}

/** Some lists, one after the other. */
export function joined(lists: readonly Float64Array[]): Float64Array<ArrayBuffer> {
  const all = new Float64Array(sum(lists.map(({ length }) => length)));
  lists.reduce((at, list) => {
    all.set(list, at);
    return at + list.length;
  }, 0);
  return all;
}

export function asBytes(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The most values that are spread into one call. */
const MOST_ARGUMENTS = 2 ** 14;

/** `Math.hypot`, `Math.max` or their like, of any number of values. */
export function across(join: (...values: number[]) => number, values: readonly number[] | Float64Array): number {
  let result = join();
  for (let at = 0; at < values.length; at += MOST_ARGUMENTS)
    result = join(result, ...values.slice(at, at + MOST_ARGUMENTS));
  return result;
}
