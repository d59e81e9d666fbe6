import { InputError } from '../../../errors.js';
import { above, oneOf, resolveOptions } from '../../../option-spec.js';
import { show } from '../../../text.js';
import { type Densities, densitiesOf } from './density.js';

interface Options {
  /** The length, or the root of the area, that a point stands for. Default 1. */
  spacing?: number;
  /** The type of shell that the points lie on, which decides the compensation. */
  type?: 'line' | 'circle' | 'plane' | 'sphere';
  /** The radius, if the type is `'circle'`. */
  radius?: number;
}

/** The surface density of points in two or three features that all lie on one shell. */
export function surfaceDensity(points: readonly (readonly number[])[], options: Options = {}): Densities {
  const { spacing, ...shape } = resolveOptions<Options & { spacing: number }>(
    'surfaceDensity',
    {
      spacing: { help: 'the length that a point stands for', default: 1, ...above(0) },
      type: { help: 'what the points lie on', ...oneOf('line', 'circle', 'plane', 'sphere') },
      radius: { help: 'the radius of that circle', ...above(0) },
    },
    options,
  );
  const isPoint = (point: unknown): boolean =>
    Array.isArray(point) &&
    point.length === points[0].length &&
    [2, 3].includes(point.length) &&
    point.every(Number.isFinite);
  if (!Array.isArray(points) || !points.every(isPoint)) {
    throw new InputError(
      'invalid-data',
      `surfaceDensity got ${show(points)}. Pass a list of points, all of two or all of three finite numbers.`,
    );
  }
  return densitiesOf(
    points.map((point) => ({ point: [...point], membership: 1, central: true })),
    shape,
    spacing,
    null,
  );
}
