/** The exact medians of each cluster. The rows are read once for as many columns as fit in memory. */

import { quantile } from '../../math/quantile.js';
import type { ModelRows, Piece } from './rows.js';
import type { Survey } from './survey.js';
import { SKIPPED, unwrapLongitudes } from './totals.js';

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
