/** The centers of a model that is the option `init`, in the features of new rows. */

import { categoryFinder } from '../../data/columns/category-keys.js';
import type { DataStats } from '../../data/stats/stats.js';
import { mapLoggedCenters, signedExp } from '../../data/transforms/log.js';
import { optionError, type Warning, warning } from '../../errors.js';
import { encodedWidth } from '../../model/modes.js';
import type { EarlierModel } from '../../model/params.js';
import { list } from '../../text.js';

/**
 * Matches features by name, or by position if either has none. A new category starts at 0, and a new column at its
 * mean.
 */
export function matchCenters(
  { centers, features }: EarlierModel,
  { schema, sum, totalWeight }: DataStats,
  warnings: Warning[],
): readonly ArrayLike<number>[] {
  const { names, encoding, transforms, codebook } = schema;
  if (!features || !names) return centers;
  const places = new Map(features.map((name, col) => [name, col]));
  for (const { name, categories } of encoding) {
    const prefix = `${name}=`;
    const known = features.filter((feature) => feature.startsWith(prefix));
    const find = categoryFinder(known.map((feature) => feature.slice(prefix.length)));
    for (const category of categories.filter((own) => find(own) >= 0))
      places.set(`${prefix}${category ?? ''}`, features.indexOf(known[find(category)]));
  }
  const added = names.slice(0, names.length - encodedWidth(encoding)).filter((name) => !places.has(name));
  const hasNoMeans = codebook !== null || sum.length !== names.length;
  if (!names.some((name) => places.has(name)) || (hasNoMeans && added.length > 0))
    throw optionError('init', added[0], `is a model of the columns ${list(features)}, and not of ${list(added)}.`);
  if (added.length > 0) {
    const message = `The earlier model lacks these columns, so all clusters start at their mean: ${list(added)}.`;
    warnings.push(warning('new-columns', message, { option: 'init', column: added[0] }));
  }
  const [means] = mapLoggedCenters([sum.map((total) => total / totalWeight)], transforms, signedExp);
  const isAdded = new Set(added);
  return centers.map((center) =>
    names.map((name, col) => {
      const place = places.get(name);
      return place !== undefined ? center[place] : isAdded.has(name) ? means[col] : 0;
    }),
  );
}
