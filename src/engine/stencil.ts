/**
 * The pass behind spatial segmentation: each cell of a grid becomes a mean of itself and of those neighbours that look
 * like it.
 *
 *     out = Σ w value / Σ w,  w = max(0, 1 − D / reach)²  (Tukey's weight, as in Black, Sapiro,
 * Marimont and Heeger 1998)
 *
 * D is the squared distance between the two cells' guides.
 * A cell's reach is the given one, or `STRAY_REACH` times the D of its `rank`-th most alike neighbour if that is more.
 * So a lone speck takes its neighbours' values, and a line or a corner keeps its own.
 */
import type { BackendName } from './session.js';

export const STRAY_REACH = 4;
/** The guide of a cell that is not there. Guides lie within ±1 otherwise, so it has no weight beside them. */
export const ABSENT = 1e6;
/** The bounds on a reach. */
export const REACH = { least: 1e-30, most: 1e3 };

/** A stretch of a grid whose cells lie in one line. Each plane has `margin` cells before it and after it. */
interface Stencil {
  /** A plane for each channel or band. */
  guide: readonly Float32Array[];
  values: readonly Float32Array[];
  margin: number;
  /** The steps to a cell's neighbours. None is longer than the margin. */
  offsets: readonly number[];
  rank: number;
  reach: number;
}

export interface StencilBackend {
  readonly backend: BackendName;
  readonly epsilon: number;
  /** Writes the stretch of each plane of values, without the margins. */
  smooth(stencil: Stencil, into: readonly Float32Array[]): Promise<void>;
  close(): Promise<void>;
}
