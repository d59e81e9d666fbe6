/** Distances by a function of the user's. It is taken to be symmetric, and 0 between a row and itself. */

import type { Frame } from '../../../data/frame.js';
import { optionError } from '../../../errors.js';
import type { Points } from '../../../math/arrays.js';
import { show } from '../../../text.js';
import type { DistanceFunction } from '../model/state.js';
import { amongSymmetric, type Measurer } from './measurer.js';

/** A guess at the terms that a back end computes while the host does one of the function's. */
const SLOWNESS = 64;

/** The rows on the scaled data, without any gaps at their ends. */
function arraysOf({ rows, features, values }: Points, { unit }: Frame): number[][] {
  return Array.from({ length: rows }, (_, row) => {
    const own = Array.from(values.subarray(row * features, (row + 1) * features), (value) => value * unit);
    return own.slice(0, own.findLastIndex((value) => !Number.isNaN(value)) + 1);
  });
}

export function byFunction(distance: DistanceFunction, frame: Frame, place: Measurer['place']): Measurer {
  let latest: { given: Points; arrays: number[][] } | undefined;
  const measurer: Measurer = {
    place,
    unit: 1,
    pairWork: SLOWNESS * Math.max(8, frame.offset.length),
    async between(rows, { points }, count) {
      if (latest?.given !== points) latest = { given: points, arrays: arraysOf(points, frame) };
      const targets = latest.arrays;
      const own = arraysOf(rows, frame);
      return new Float64Array(rows.rows * count).map((_, at) => {
        const pair = [own[Math.floor(at / count)], targets[at % count]] as const;
        const value = distance(...pair);
        if (typeof value === 'number' && value >= 0 && Number.isFinite(value)) return value;
        throw optionError(
          'metric',
          value,
          `gave ${show(value)} for ${show(pair[0])} and ${show(pair[1])}. It must give a finite number of 0 or more.`,
        );
      });
    },
    among: (...given) => amongSymmetric(measurer, ...given),
  };
  return measurer;
}
