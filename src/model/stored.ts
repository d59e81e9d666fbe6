import { type Frame, fromWorking, toWorking } from '../data/frame.js';
import { type Category, toRows } from '../data/matrix.js';
import type { EncodedColumn } from '../data/schema.js';
import { type RowTransform, transformCenters } from '../data/transforms/row-transform.js';
import type { Prototypes } from '../engine/passes.js';
import type { LimitState } from './size-limits.js';

/** Prototypes as a model keeps them. */
export interface StoredPrototypes<Value = number> {
  /** The centers, as clusters × features, in the data's units. */
  centers: Value[][];
  /** How rows are scaled and shifted before distances are taken. */
  frame: Frame;
  /** What `predict` needs beside the centers, in the frame's coordinates. Its layout belongs to the saved format. */
  state: ModelState;
}

/** What a model keeps besides its centers. A representation adds fields of its own by declaration merging. */
export interface ModelState {
  /** Each prototype's `Prototypes.geometry`, under the name that the saved format has for it. */
  metric: number[][];
  /** `scalars[k][prototype]`, as in `Prototypes`. */
  scalars: number[][];
  /** The values that the codes of each column of categories stand for. */
  categories?: Category[][];
  /** The columns of categories that the last features stand for, under the option `encode`. */
  encoding?: readonly EncodedColumn[];
  /** For each feature, where the fitted rows lay, after the transforms. Models of earlier releases lack it. */
  extent?: Extent[];
  /** The prototypes, where several make up one cluster. */
  parts?: Subclusters;
  /** What holds the clusters to limits on their sizes. */
  limits?: LimitState;
}

/** The least value of a feature, the ends of its usual values, and its greatest value. */
export type Extent = [least: number, low: number, high: number, greatest: number];

/** Prototypes that make up the clusters, several to each. The geometry and the scalars are then theirs. */
export interface Subclusters {
  /** The sub-clusters' centers, in the frame's coordinates. */
  centers: number[][];
  /** Each sub-cluster's cluster, or −1 for noise. */
  clusters: number[];
}

/** The values as an array that survives JSON, which has no negative zero. */
export function plainList(values: ArrayLike<number>): number[] {
  const list: number[] = new Array(values.length);
  for (let at = 0; at < list.length; at++) list[at] = values[at] + 0;
  return list;
}

export function storePrototypes(
  { clusters, centers, geometry, scalars }: Prototypes,
  frame: Frame,
  transform: RowTransform | null,
): StoredPrototypes {
  return {
    centers: fromWorking(frame, centers, transform?.restore),
    frame,
    state: {
      metric: geometry.length > 0 ? toRows(geometry, geometry.length / clusters).map(plainList) : [],
      scalars: scalars.map(plainList),
    },
  };
}

export function restorePrototypes(
  { centers, frame, state }: StoredPrototypes,
  transform: RowTransform | null,
): Prototypes {
  return {
    clusters: centers.length,
    centers: toWorking(frame, transformCenters(centers, transform)),
    geometry: Float64Array.from(state.metric.flat()),
    scalars: [...state.scalars, ...(state.limits ? [state.limits.prices] : [])].map((values) =>
      Float64Array.from(values),
    ),
  };
}
