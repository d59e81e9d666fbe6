/** The exact medians of each cluster. The rows are read once for as many columns as fit in memory. */

import { type Csr, transpose } from '../../data/sparse/csr.js';
import { sum } from '../../math/arrays.js';
import { quantile } from '../../math/quantile.js';
import type { ModelRows, Piece } from './rows.js';
import type { Survey } from './survey.js';
import { SKIPPED, unwrapLongitudes } from './totals.js';

/** With this share of the weight, zeros are the median whatever the other values are. */
const MOSTLY_ZERO = 0.51;

/** Each row's place when the rows are sorted by group, or −1, and where each group begins. */
function sortByGroup({ groups, totals }: Survey): { places: Int32Array; starts: number[] } {
  const starts = [0];
  for (const rows of totals.rows) starts.push(starts[starts.length - 1] + rows);
  const next = starts.slice();
  return { starts, places: groups.map((group) => (group === SKIPPED ? -1 : next[group]++)) };
}

function copyColumns({ data, rows, cols, first }: Piece, places: Int32Array, from: number, into: Float64Array[]): void {
  for (let row = 0; row < rows; row++) {
    const place = places[first + row];
    for (let at = 0; at < into.length && place >= 0; at++) into[at][place] = data[row * cols + from + at];
  }
}

function medianOf(values: Float64Array, weights: Float64Array | null): number {
  const present = new Float64Array(values.length);
  const own = weights && new Float64Array(values.length);
  let kept = 0;
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at]) || weights?.[at] === 0) continue;
    if (own) own[kept] = weights[at];
    present[kept++] = values[at];
  }
  return quantile(present.subarray(0, kept), own?.subarray(0, kept) ?? null, 0.5);
}

/**
 * The medians of the first `features` columns: for each cluster, and then over all rows. `cells` may be held at once.
 */
export async function mediansOf(
  source: ModelRows,
  survey: Survey,
  weights: ArrayLike<number> | undefined,
  { features, cells }: { features: number; cells: number },
): Promise<number[][]> {
  const { places, starts } = sortByGroup(survey);
  const rows = starts[starts.length - 1];
  const sorted = weights ? new Float64Array(rows) : null;
  for (let row = 0; sorted && weights && row < places.length; row++)
    if (places[row] >= 0) sorted[places[row]] = weights[row];
  const ranges = [...source.model.sizes.map((_, cluster) => starts.slice(cluster, cluster + 2)), [0, rows]];
  const medians = ranges.map((): number[] => []);
  const held = Array.from(
    { length: Math.max(1, Math.min(features, Math.floor(cells / rows))) },
    () => new Float64Array(rows),
  );
  for (let from = 0; from < features; from += held.length) {
    const columns = held.slice(0, features - from);
    for await (const piece of source.pieces(source.capacity)) {
      unwrapLongitudes(source.model, piece, survey.groups.subarray(piece.first));
      copyColumns(piece, places, from, columns);
    }
    for (const column of columns)
      for (const [at, [start, end]] of ranges.entries())
        medians[at].push(medianOf(column.subarray(start, end), sorted?.subarray(start, end) ?? null));
  }
  return medians;
}

/** `mediansOf` for sparse rows. A median is 0 wherever the cells have clearly less than half of the weight. */
export function sparseMedians(
  matrix: Csr,
  { groups, totals }: Survey,
  weights: ArrayLike<number> | undefined,
): number[][] {
  const { indptr, indices, data } = transpose(matrix);
  // The outliers have no medians of their own, so their place goes to those of all rows.
  const all = totals.weights.length - 1;
  const wholes = [...totals.weights.slice(0, all), sum(totals.weights)];
  const medians = wholes.map((whole): number[] => new Array(matrix.cols).fill(whole > 0 ? 0 : Number.NaN));
  for (let col = 0; col < matrix.cols; col++) {
    const cells = new Map<number, Record<'values' | 'weights', number[]>>();
    for (let at = indptr[col]; at < indptr[col + 1]; at++) {
      const own = groups[indices[at]];
      for (const group of own === SKIPPED ? [] : new Set([own, all])) {
        const lists = cells.get(group) ?? { values: [], weights: [] };
        lists.values.push(data[at]);
        lists.weights.push(weights?.[indices[at]] ?? 1);
        cells.set(group, lists);
      }
    }
    for (const [group, lists] of cells) {
      const ofZeros = wholes[group] - sum(lists.weights);
      if (!(ofZeros < MOSTLY_ZERO * wholes[group])) continue;
      const own = new Float64Array([Math.max(0, ofZeros), ...lists.weights]);
      medians[group][col] = medianOf(new Float64Array([0, ...lists.values]), own);
    }
  }
  return medians;
}
