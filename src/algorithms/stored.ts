import { type Embedding, embedCenters } from '../data/embedding.js';
import { type Frame, fromWorking, toWorking } from '../data/frame.js';
import { toRows } from '../data/matrix.js';
import type { Prototypes } from '../engine/passes.js';

/** Prototypes as a model keeps them. */
export interface Stored {
  /** clusters × features, in the data's units. */
  centers: number[][];
  /** How rows are scaled and shifted before distances are taken. */
  frame: Frame;
  /** What `predict` needs beside the centers, in the frame's coordinates. Its layout belongs to the saved format. */
  state: { metric: number[][]; scalars: number[][] };
}

export function storePrototypes(
  { clusters, centers, metric, scalars }: Prototypes,
  frame: Frame,
  embedding: Embedding | null,
): Stored {
  return {
    centers: fromWorking(frame, centers).map((center) => embedding?.restore(center) ?? center),
    frame,
    state: {
      metric: metric.length > 0 ? toRows(metric, metric.length / clusters) : [],
      // JSON has no negative zero.
      scalars: scalars.map((values) => Array.from(values, (value) => value + 0)),
    },
  };
}

export function restorePrototypes({ centers, frame, state }: Stored, embedding: Embedding | null): Prototypes {
  return {
    clusters: centers.length,
    centers: toWorking(frame, embedCenters(centers, embedding)),
    metric: Float64Array.from(state.metric.flat()),
    scalars: state.scalars.map((values) => Float64Array.from(values)),
  };
}
