/**
 * The passes over sparse rows. A center is as wide as all features, so the centers and their moments stay on the back
 * end, and only numbers for each cluster come back. With y a row's cells, and c a center, both less the rows' floor f:
 *
 *     euclidean  D = ‖y‖² + ‖c‖² − Σ y · 2c
 *     kl         D = Σ (y + f) ln(1 + y / f) − y + Σ c − f ln(1 + c / f) − Σ y · ln(1 + c / f)
 *
 * Only the last sum of each is taken for every pair, and only over the row's cells.
 */

import type { Dataset } from '../data/dataset.js';
import type { Prototypes } from './passes.js';
import type { SessionRequest } from './session.js';
import type { ListEntries, ListOutputs, ListRecipe } from './short-lists.js';

export interface SparseRequest extends Omit<SessionRequest, 'outlook'> {
  /** Its reader is a `SparseReader`. */
  dataset: Dataset;
}

/** Where a search writes. Only what is present is filled. */
export interface SparseOutputs extends Pick<ListOutputs, 'labels' | 'totals'> {
  entries?: Partial<ListEntries>;
  /** The tallies of a sweep, which begin at 0. With them, the back end also sums the moments. */
  tallies?: Float64Array[];
}

export interface SparseBackend {
  readonly epsilon: number;
  /** Takes the centers of the passes that follow. */
  write(prototypes: Prototypes): Promise<void>;
  /** Gives the centers or the latest moments, as clusters × features and without the floor. */
  read(table: 'centers' | 'moments', into: Float64Array): Promise<void>;
  /** `searchLists` without groups or prices. A list of all clusters is in the order of their numbers. */
  search(recipe: ListRecipe, scalars: readonly Float64Array[], into: SparseOutputs): Promise<void>;
  /** The squared length of each cluster's moments. */
  momentLengths(): Promise<Float64Array>;
  /** Makes each center its moments times a factor, unless that is 0. Gives the squared length of each move. */
  move(factors: Float64Array): Promise<Float64Array>;
  close(): Promise<void>;
}

/**
 * A Euclidean distance under this share of ‖y‖² + ‖c‖² has lost digits in f32. It is taken again, as the squared
 * differences in the row's cells plus the center's squares outside them.
 */
export const NEAR_SHARE: number = 1 / 32;
/** A divergence under this share of the row's own term is rounding in f32, and counts as 0. */
export const KL_ROUNDING: number = 2 ** -20;
