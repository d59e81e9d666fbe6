/**
 * A start that nearly keeps the limits. A sample is cut in two, again and again, where it parts best. Each side gets
 * its share of the centers of the fit without limits, or the nearest number that its weight allows.
 */

import type { Sample } from '../../data/points.js';
import { pickRows } from '../../data/subsets.js';
import { type Prototypes, pointPrototypes } from '../../engine/passes.js';
import { squaredDistance, sum } from '../../math/arrays.js';
import { drawWeighted, type Random } from '../../math/random.js';
import type { CancellationCheck } from '../../platform/cancellation.js';

/** The steps of 2-means that find the direction of a cut, and the most rows that they take. */
const HALVING = { steps: 4, rows: 512 };

function meanOf({ features, values, weights }: Sample, rows: readonly number[]): Float64Array {
  const mean = new Float64Array(features);
  const total = sum(rows.map((row) => weights[row]));
  for (const row of rows)
    for (let j = 0; j < features; j++) mean[j] += (weights[row] / total) * values[row * features + j];
  return mean;
}

/** Gives how much nearer one of some points is to the first of two means than to the second. */
function halve(sample: Sample, all: readonly number[], random: Random): (points: Float64Array, at: number) => number {
  const { features, values, weights } = sample;
  const rows =
    all.length > HALVING.rows
      ? Array.from({ length: HALVING.rows }, () => all[Math.floor(random() * all.length)])
      : all;
  const from = (mean: Float64Array, row: number): number => squaredDistance(values, row, mean, 0, features);
  let first = meanOf(sample, [rows[Math.floor(random() * rows.length)]]);
  const chances = Float64Array.from(rows, (row) => weights[row] * from(first, row));
  let second = chances.some(Boolean) ? meanOf(sample, [rows[drawWeighted(chances, random)]]) : first;
  const lean = (row: number): number => from(second, row) - from(first, row);
  for (let step = 0; step < HALVING.steps; step++) {
    const near = new Set(rows.filter((row) => lean(row) > 0));
    const far = rows.filter((row) => !near.has(row));
    if (near.size === 0 || far.length === 0) break;
    first = meanOf(sample, [...near]);
    second = meanOf(sample, far);
  }
  return (points, at) =>
    squaredDistance(points, at, second, 0, features) - squaredDistance(points, at, first, 0, features);
}

/** The fit without limits, and the limits that every cluster has. */
export interface Guide {
  plain: Prototypes;
  loads: Float64Array;
  least: number;
  most: number;
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/** How many of `count` clusters lie on the first side, and the weight that they get. `natural` lies there of itself. */
function shareOut(
  { least, most }: Guide,
  count: number,
  wanted: number,
  natural: number,
  total: number,
): [number, number] {
  const rest = total - natural;
  const fewest = Math.max(Math.ceil(natural / most), least > 0 ? count - Math.floor(rest / least) : 0);
  const greatest = Math.min(least > 0 ? Math.floor(natural / least) : count, count - Math.ceil(rest / most));
  const left = clamp(
    Math.round(fewest <= greatest ? clamp(wanted, fewest, greatest) : (count * natural) / total),
    1,
    count - 1,
  );
  const lightest = Math.max(left * least, total - (count - left) * most);
  const heaviest = Math.min(left * most, total - (count - left) * least);
  return [left, lightest <= heaviest ? clamp(natural, lightest, heaviest) : (total * left) / count];
}

/** The sample must have a row for each cluster. */
export async function cutStart(
  sample: Sample,
  guide: Guide,
  random: Random,
  checkCancelled: CancellationCheck,
): Promise<Prototypes> {
  const { features, values, weights } = sample;
  const { plain, loads, least, most } = guide;
  const centers = new Float64Array(plain.centers.length);
  const parts = [{ rows: [...weights.keys()], known: [...loads.keys()], first: 0, count: plain.clusters }];
  for (let part = parts.pop(); part; part = parts.pop()) {
    const { known, first, count } = part;
    const isKept = known.length === count && known.every((i) => loads[i] >= least && loads[i] <= most);
    if (isKept || count === 1) {
      const own = isKept
        ? pickRows({ rows: plain.clusters, features, values: plain.centers }, known).values
        : meanOf(sample, part.rows);
      centers.set(own, first * features);
      continue;
    }
    const lean = halve(sample, part.rows, random);
    const ranked = part.rows.map((row) => ({ row, lean: lean(values, row) })).sort((a, b) => b.lean - a.lean);
    const rows = ranked.map(({ row }) => row);
    const total = sum(rows.map((row) => weights[row]));
    const natural = sum(ranked.map((own) => (own.lean > 0 ? weights[own.row] : 0)));
    const sides = [true, false].map((isFirst) => known.filter((i) => lean(plain.centers, i) > 0 === isFirst));
    const wanted = count * (known.length > 0 ? sides[0].length / known.length : natural / total);
    const [left, weight] = shareOut(guide, count, wanted, natural, total);
    let cut = 0;
    for (let taken = 0; cut < rows.length - (count - left); taken += weights[rows[cut++]])
      if (cut >= left && taken + weights[rows[cut]] / 2 > weight) break;
    parts.push(
      { rows: rows.slice(0, cut), known: sides[0], first, count: left },
      { rows: rows.slice(cut), known: sides[1], first: first + left, count: count - left },
    );
    await checkCancelled();
  }
  return pointPrototypes(centers, plain.clusters);
}
