/** The passes over sparse rows in plain f64, read straight from the data each time. */

import type { RowCursor } from '../../data/sparse/reader.js';
import { eachSparseRow, readerOf } from '../../data/sparse/walk.js';
import type { ListRecipe } from '../../engine/short-lists.js';
import type { SparseBackend, SparseOutputs, SparseRequest } from '../../engine/sparse.js';
import { dot, squaredDistance, sum } from '../../math/arrays.js';
import { RowRule } from './rows.js';

/** What is left of a sum when the same terms are taken away in another order, as a share of it. */
const ROUNDING = 2 ** -46;

/** Gives the distance of a row from one center. Both are without the floor. */
type DistanceFrom = (center: Float64Array, floor: number) => (row: RowCursor) => number;

/** The distance that is a sum of one term for each feature. A center has its terms at 0 summed once. */
function sumOfTerms(term: (value: number, center: number, floor: number) => number): DistanceFrom {
  return (center, floor) => {
    const atZero = sum(center.map((own) => term(0, own, floor)));
    return ({ indices, values, length }) => {
      let inside = 0;
      let outside = atZero;
      for (let at = 0; at < length; at++) {
        inside += term(values[at], center[indices[at]], floor);
        outside -= term(0, center[indices[at]], floor);
      }
      return inside + (outside > ROUNDING * atZero ? outside : 0);
    };
  };
}

const euclidean: DistanceFrom = sumOfTerms((value, center) => (value - center) * (value - center));
const kl: DistanceFrom = sumOfTerms((value, center, floor) =>
  Math.max(0, (value + floor) * Math.log((value + floor) / (center + floor)) - value + center),
);

export function open({ dataset }: SparseRequest): SparseBackend {
  const { features } = dataset;
  const { floor } = readerOf(dataset);
  let centers: Float64Array[] = [];
  let moments: Float64Array[] = [];

  function search(recipe: ListRecipe, scalars: readonly Float64Array[], into: SparseOutputs): Promise<void> {
    const clusters = centers.length;
    const { length, nearest } = recipe.shortList;
    const { labels, totals, entries, tallies } = into;
    const formulas = centers.map((center) => (recipe.distance === 'kl' ? kl : euclidean)(center, floor));
    const rule = new RowRule(recipe.rule, clusters, scalars);
    const { distances } = rule;
    const all = [...centers.keys()];
    const own = { labels: new Int32Array(1), memberships: new Float64Array(clusters) };
    if (tallies) moments = centers.map(() => new Float64Array(features));
    let index = 0;
    function visit(row: RowCursor, rowWeight: number): void {
      for (let i = 0; i < clusters; i++) distances[i] = formulas[i](row);
      const order = length === clusters ? all : all.toSorted((a, b) => distances[a] - distances[b]);
      for (let place = 0; entries?.distances && place < length; place++)
        entries.distances[index * length + place] = distances[order[place]];
      // A cluster outside the list is too far for any membership.
      for (let place = nearest; place < clusters; place++) distances[order[place]] = Number.MAX_VALUE;
      for (const [i, weight] of tallies ? rule.tally(rowWeight).entries() : [])
        for (let at = 0; weight !== 0 && at < row.length; at++) moments[i][row.indices[at]] += weight * row.values[at];
      if (labels || entries) rule.assign(0, own);
      if (labels) labels[index] = own.labels[0];
      if (totals) totals[index] = sum(own.memberships);
      entries?.clusters?.set(order.slice(0, length), index * length);
      for (let place = 0; entries?.memberships && place < length; place++)
        entries.memberships[index * length + place] = own.memberships[order[place]];
      index++;
    }
    return eachSparseRow(dataset, visit).then(() => {
      for (const [k, tally] of tallies?.entries() ?? []) tally.set(rule.tallies[k]);
    });
  }

  return {
    epsilon: Number.EPSILON,
    search,
    async write({ clusters, centers: given }) {
      centers = Array.from({ length: clusters }, (_, i) =>
        given.subarray(i * features, (i + 1) * features).map((value) => value - floor),
      );
    },
    async read(table, into) {
      for (const [i, own] of (table === 'centers' ? centers : moments).entries()) into.set(own, i * features);
    },
    momentLengths: async () => Float64Array.from(moments, (own) => dot(own, own)),
    async move(factors) {
      const before = centers;
      centers = before.map((center, i) => (factors[i] > 0 ? moments[i].map((value) => factors[i] * value) : center));
      return factors.map((_, i) => squaredDistance(before[i], 0, centers[i], 0, features));
    },
    close: async (): Promise<void> => {},
  };
}
