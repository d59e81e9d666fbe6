/** The centers of a model with the option `encode`, told by their categories. */

import type { Category } from '../data/matrix.js';
import type { EncodedColumn } from '../data/schema.js';
import { sum } from '../math/arrays.js';

/** A cluster's commonest category in one column, and that category's share of the cluster. */
export interface Mode {
  category: Category;
  share: number;
}

/** The number of features that stand for categories. They are the last ones. */
export function encodedWidth(encoding: readonly EncodedColumn[] = []): number {
  return sum(encoding.map(({ categories }) => categories.length));
}

export function modesOf(center: readonly number[], encoding: readonly EncodedColumn[]): Record<string, Mode> {
  let start = center.length - encodedWidth(encoding);
  const entries = encoding.map(({ name, categories }): [string, Mode] => {
    const shares = center.slice(start, start + categories.length);
    const share = Math.max(...shares);
    start += categories.length;
    return [name, { category: categories[shares.indexOf(share)], share }];
  });
  return Object.fromEntries(entries);
}
