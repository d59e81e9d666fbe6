/** What a kernel model keeps in its `state`, and the checks of a saved one. */

import * as v from 'valibot';
import type { KernelFunction } from '../../../engine/kernel-product.js';
import { RULES } from '../../../engine/parts.js';
import { permuted, renumbered, reorderState } from '../../../model/renumber.js';
import type { Predictor } from '../../../model/representation.js';
import { fieldSchemas, parseSaved } from '../../../model/schema.js';
import type { ModelState } from '../../../model/stored.js';
import { MAX_DEGREE, MAX_NEIGHBORS } from '../kernels/options.js';

declare module '../../../model/stored.js' {
  interface ModelState {
    /** The centers of a kernel model. */
    expansion?: StoredExpansion;
    /** The graph of a model whose kernel is that of neighbours. Such a model has no expansion. */
    graph?: StoredGraph;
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

/** A graph of neighbours. Its points are the different rows of the fit, and each has a coordinate for each cluster. */
export interface StoredGraph {
  points: number[][];
  widths: number[];
  coordinates: number[][];
  /** The clusters' centers, in those coordinates. */
  centers: number[][];
  neighbors: number;
}

/** Cuts one center's rows into clusters: a row belongs to that of the nearest point, or with −1 to none. */
export interface Regions {
  points: number[][];
  clusters: number[];
}

export function parseState(state: unknown): Pick<ModelState, 'expansion' | 'graph' | 'regions'> {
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
    graph: v.exactOptional(
      v.object({
        points: table,
        widths: v.array(positive),
        coordinates: table,
        centers: table,
        neighbors: v.pipe(whole, v.minValue(1), v.maxValue(MAX_NEIGHBORS)),
      }),
    ),
    regions: v.exactOptional(v.object({ points: table, clusters: owners })),
  });
  return parseSaved(v.object({ state: schema }), { state }).state;
}

function isTable(table: number[][], rows: number, cols: number): boolean {
  return table.length === rows && table.every((row) => row.length === cols);
}

function checkGraph(
  { centers: { length }, frame, state, recipe }: Predictor,
  { points, widths, coordinates, centers }: StoredGraph,
): void {
  const whole =
    widths.length > 0 &&
    isTable(points, widths.length, frame.offset.length) &&
    isTable(coordinates, widths.length, length) &&
    isTable(centers, length, length) &&
    isTable(state.scalars, RULES[recipe.rule.name].scalars, length);
  if (!whole) throw new Error('its state is incomplete');
}

export function checkState(model: Predictor): void {
  if (model.state.graph) checkGraph(model, model.state.graph);
  else checkExpansion(model);
}

function checkExpansion({ centers, frame, state: { scalars, expansion, regions }, recipe }: Predictor): void {
  if (!expansion) throw new Error('its state has no expansion');
  const { kernel, points, coefficients, norms, diagonal } = expansion;
  const features = frame.offset.length;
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

export function reorder(state: ModelState, order: readonly number[]): ModelState {
  const { expansion, graph, regions } = state;
  if (regions) return { ...state, regions: { ...regions, clusters: renumbered(regions.clusters, order) } };
  return {
    ...reorderState(state, order),
    ...(graph && { graph: { ...graph, centers: permuted(graph.centers, order) } }),
    ...(expansion && {
      expansion: {
        ...expansion,
        coefficients: expansion.coefficients.map((own) => permuted(own, order)),
        norms: permuted(expansion.norms, order),
      },
    }),
  };
}
