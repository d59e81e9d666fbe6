/** Memberships in a row's nearest few clusters alone. */

import type { Recipe } from '../engine/passes.js';
import type { ListRecipe } from '../engine/short-lists.js';
import type { StoredPrototypes } from './stored.js';

export interface NearestOption {
  /**
   * A row has memberships in only so many clusters, its nearest. Default: all, or 16 with more than 1,024 clusters or
   * with limits on their sizes.
   */
  nearest?: number;
}

/** The most clusters with which a row is compared in one plain pass, and the most in which it has memberships. */
export const MOST_DENSE = 1024;

/** The clusters in which a row has memberships under prices, unless `nearest` says otherwise. */
const PRICED_NEAREST = 16;

/** The recipe for so many clusters: with a short list, unless a row has memberships in all of them. */
export function withNearest(recipe: Recipe, clusters: number, nearest: number = clusters): Recipe {
  const isHard = recipe.rule.name === 'hard';
  if (isHard ? clusters <= MOST_DENSE : nearest >= clusters) return recipe;
  const length = isHard ? 1 : nearest;
  return { ...recipe, shortList: { length, nearest: length, probing: null } };
}

/** The recipe under prices, which always has a short list. */
export function withPrices(recipe: Recipe, clusters: number, nearest: number = PRICED_NEAREST): ListRecipe {
  const length = recipe.rule.name === 'hard' ? 1 : Math.min(nearest, clusters);
  return { ...recipe, shortList: { length, nearest: length, probing: null, isPriced: true } };
}

/** The recipe by which some stored prototypes label rows. */
export function labellingRecipe(recipe: Recipe, { centers, state }: StoredPrototypes, nearest?: number): Recipe {
  return (state.limits ? withPrices : withNearest)(recipe, centers.length, nearest);
}

/** How many clusters a row is measured against to find its `top`: a short list if the recipe has one, or else all. */
export function candidateCount({ shortList }: Recipe, clusters: number, top: number = clusters): number {
  return shortList && top <= MOST_DENSE ? Math.max(top, shortList.nearest) : clusters;
}
