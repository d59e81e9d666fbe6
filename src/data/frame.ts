/**
 * The map from the data's units to the working coordinates that back ends see:
 *
 *     working = (value − offset) / (scale · unit)
 *
 * `scale` is the user's scaling. `offset` and `unit` change no partition: they bring the values near 0 and 1 in f64,
 * so that the cast to f32 loses nothing that matters.
 */
export interface Frame {
  offset: number[];
  scale: number[];
  unit: number;
}

/** The largest working coordinate. Beyond it, a sum of squared distances could overflow f32. */
export const MAX_WORKING_VALUE = 1e14;

/** Per feature, what a value less its offset is multiplied by. */
export function factors(frame: Frame): Float64Array {
  return new Float64Array(frame.scale).map((scale) => 1 / (scale * frame.unit));
}

/** Rows in the data's units → a flat array in working coordinates. */
export function toWorking(frame: Frame, rows: readonly ArrayLike<number>[]): Float64Array {
  const factor = factors(frame);
  const features = factor.length;
  const values = new Float64Array(rows.length * features);
  for (const [at, row] of rows.entries())
    for (let j = 0; j < features; j++) values[at * features + j] = (row[j] - frame.offset[j]) * factor[j];
  return values;
}

/** Converts a flat array in working coordinates to rows in the data's units, each of which `finish` then maps. */
export function fromWorking(
  frame: Frame,
  values: Float64Array,
  finish: (row: number[]) => number[] = (row) => row,
): number[][] {
  const { offset, scale, unit } = frame;
  return Array.from({ length: values.length / offset.length }, (_, row) =>
    finish(offset.map((origin, feature) => origin + values[row * offset.length + feature] * (scale[feature] * unit))),
  );
}

/** The power of two nearest to a size. Dividing by it is exact, so whole numbers keep their ties in f32. */
export function nearestPowerOfTwo(size: number): number {
  return size > 0 ? 2 ** Math.round(Math.log2(size)) : 1;
}

export function identityFrame(features: number): Frame {
  return { offset: new Array(features).fill(0), scale: new Array(features).fill(1), unit: 1 };
}

/** What stands for a missing value among working coordinates in f32. Shaders cannot be trusted to keep a NaN. */
export const MISSING = 2 ** 50;

/** Working coordinates in which a missing value counts as the frame's origin, which is a usual value. */
export function missingAsOrigin(values: Float64Array): Float64Array {
  return values.map((value) => value || 0);
}
