/** Whether a call takes sparse rows as they are, or as dense ones. */

import { MAX_FEATURES } from '../../data/matrix.js';
import type { Csr } from '../../data/sparse/csr.js';
import { type MissingValues, missingTest } from '../../data/transforms/missing-values.js';
import { optionName, type Phrase, phrase, setting } from '../../phrase.js';
import type { RowUse } from '../rows.js';

/** Rows are as cheap when dense if they have at most so many features, or if this share of their cells is filled. */
const CHEAP = { features: 32, share: 1 / 4 };

/** The values of options that need dense rows, and the options that do with any value. */
const DENSE_VALUES: Record<string, readonly string[]> = {
  metric: ['correlation', 'geographic'],
  missing: ['keep'],
  scale: ['robust'],
  backend: ['gpujs'],
};
const DENSE_OPTIONS: readonly string[] = ['encode', 'balanced', 'minClusterSize', 'maxClusterSize'];

/** What needs dense rows in a call, and what to do instead. Null if nothing does. */
export function whyDense({ algorithm: { name, tags }, options }: RowUse): Phrase | null {
  const given = options as Record<string, unknown>;
  if (!tags.takesSparse)
    return phrase`${name} needs dense ones. kmeans, fcm, entropy-fcm and noise-fcm take them as they are.`;
  const [cause] = [
    ...Object.keys(DENSE_VALUES)
      .filter((option) => DENSE_VALUES[option].includes(given[option] as string))
      .map((option) => setting(option, given[option] as string)),
    ...DENSE_OPTIONS.filter((option) => given[option]).map(optionName),
    ...(missingTest(given.missingValues as MissingValues)?.(0) ? [setting('missingValues', [0])] : []),
  ];
  return cause ? phrase`${cause} needs dense ones. Leave it out.` : null;
}

export function isCheapWhenDense({ rows, cols, data }: Csr): boolean {
  return cols <= CHEAP.features || (cols <= MAX_FEATURES && data.length >= CHEAP.share * rows * cols);
}
