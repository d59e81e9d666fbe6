/** What a call expects to ask of its rows. It guides the choice and set-up of a back end, and no result. */

import { type Recipe, termsOf } from './passes.js';

export interface Outlook {
  /** About how many passes over all rows it makes. */
  passes: number;
  /** The recipes that its sweeps may have, and the number of their clusters if that is known. */
  recipes: readonly Recipe[];
  clusters: number | null;
  /** Whether it draws a sample, searches that, and extrapolates on all rows. */
  isSampled: boolean;
}

export const ONE_PASS: Outlook = { passes: 1, recipes: [], clusters: null, isSampled: false };
/** A default fit, search and all, takes about as long as so many of its sweeps. */
export const USUAL_FIT: Outlook = { ...ONE_PASS, passes: 12 };

/** What a rule costs a CPU for each cluster, in terms of a distance. */
const RULE_TERMS = 12;

/** The work of all of a call's passes, in terms. A term is one feature of one row's distance from one center. */
export function wholeWork(
  { rows, features }: { rows: number; features: number },
  clusters: number,
  { passes, recipes }: Outlook = ONE_PASS,
): number {
  const terms = Math.max(features, ...recipes.map((recipe) => termsOf(recipe, features)));
  return passes * rows * clusters * (terms + RULE_TERMS);
}
