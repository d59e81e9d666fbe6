/** The making of a `Shape` from what a search found. */

import { type Frame, fromWorking } from '../../../data/frame.js';
import type { Shape } from '../../../model/shape.js';
import { plainList } from '../../../model/stored.js';

export function outlineOf(lines: readonly number[][][]): Pick<Shape, 'outline' | 'breaks'> {
  let end = 0;
  const breaks = lines.slice(0, -1).map(({ length }) => {
    end += length;
    return end;
  });
  return { outline: lines.flat(), ...(breaks.length > 0 && { breaks }) };
}

/** Converts a shape from working coordinates to the data's units. */
export function inDataUnits(shape: Shape, frame: Frame): Shape {
  const { unit } = frame;
  const points = (list: number[][]): number[][] => fromWorking(frame, Float64Array.from(list.flat()));
  const times =
    (factor: number) =>
    (values: number[]): number[] =>
      plainList(values.map((value) => value * factor));
  const { center, outline, radius, radii, ends, vertices, matrix, size, equation } = shape;
  const changed: Partial<Shape> = {
    center: points([center])[0],
    outline: points(outline),
    radius: radius && radius * unit,
    radii: radii && times(unit)(radii),
    ends: ends && points(ends),
    vertices: vertices && points(vertices),
    matrix: matrix?.map(times(unit)),
    size: size && size * unit,
    equation: equation && {
      quadratic: equation.quadratic.map(times(1 / unit)),
      linear: equation.linear,
      constant: equation.constant * unit,
    },
  };
  // This drops what is undefined, and any negative zero.
  return JSON.parse(JSON.stringify({ ...shape, ...changed }));
}
