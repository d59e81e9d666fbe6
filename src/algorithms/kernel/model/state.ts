/** What a kernel model keeps in its `state`, and the checks of a saved one. */
import * as v from 'valibot';
import type { KernelFunction } from '../../../engine/kernel-product.js';
import { RULES } from '../../../engine/passes.js';
import type { Predictor } from '../../../model/representation.js';
import { fieldSchemas, parseSaved } from '../../../model/schema.js';
import type { ModelState } from '../../../model/stored.js';
import { MAX_DEGREE } from '../kernels/options.js';

declare module '../../../model/stored.js' {
  interface ModelState {
    /** The centers of a kernel model. */
    expansion?: StoredExpansion;
    /** The connected regions of a one-class model. */
    regions?: Regions;
  }
}

/** Centers in a kernel's feature space. */
export interface StoredExpansion {
  kernel: KernelFunction;
  /**
   * The points that the centers are combined from. There are none under a precomputed kernel, which has a row of
   * coefficients for each of its columns.
   */
  points: number[][];
  /** The coefficient of each point in each center, as points × centers. */
  coefficients: number[][];
  norms: number[];
  /** The diagonal of a precomputed kernel. */
  diagonal?: number[];
}

/** Cuts one center's rows into clusters: a row belongs to that of the nearest point, or with −1 to none. */
export interface Regions {
  points: number[][];
  clusters: number[];
}

export function parseState(state: unknown): Pick<ModelState, 'expansion' | 'regions'> {
  const { finite, positive, whole, table, owners } = fieldSchemas();
  const kernel = v.object({
    name: v.picklist(['gaussian', 'polynomial', 'precomputed']),
    rate: positive,
    offset: finite,
    degree: v.pipe(whole, v.minValue(1), v.maxValue(MAX_DEGREE)),
  });
  const schema = v.object({
    expansion: v.exactOptional(
      v.object({
        kernel,
        points: table,
        coefficients: table,
        norms: v.array(finite),
        diagonal: v.exactOptional(v.array(finite)),
      }),
    ),
    regions: v.exactOptional(v.object({ points: table, clusters: owners })),
  });
  return parseSaved(v.object({ state: schema }), { state }).state;
}

export function checkState({ centers, frame, state: { scalars, expansion, regions }, recipe }: Predictor): void {
  if (!expansion) throw new Error('its state has no expansion');
  const { kernel, points, coefficients, norms, diagonal } = expansion;
  const features = frame.offset.length;
  const isTable = (table: number[][], rows: number, cols: number): boolean =>
    table.length === rows && table.every((row) => row.length === cols);
  const looksUp = kernel.name === 'precomputed';
  const whole =
    norms.length === (regions ? 1 : centers.length) &&
    isTable(scalars, RULES[recipe.rule.name].scalars, norms.length) &&
    isTable(points, looksUp ? 0 : coefficients.length, features) &&
    isTable(coefficients, looksUp ? features : points.length, norms.length) &&
    (!looksUp || diagonal?.length === features) &&
    (!regions ||
      (isTable(regions.points, regions.clusters.length, features) &&
        regions.clusters.every((i) => i >= -1 && i < centers.length)));
  if (!whole) throw new Error('its state is incomplete');
}
