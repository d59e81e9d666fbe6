/** The largest memberships of each row. They are found piece by piece, so rows × clusters never exists. */

import type { Matrix } from '../data/matrix.js';
import { insertSkippedRows } from '../data/stats/skipped-rows.js';
import { allocateShares, type Labeller, type RowLabels, rejectRows } from '../rows/labelling.js';
import { piecesOf, pieceWidth } from '../rows/pieces.js';
import type { MeasuredRows } from '../rows/rows.js';

/** The most memberships that exist at once. */
const PIECE_CELLS = 2 ** 24;

/** What clusters are ranked by, as rows × clusters. Between equal memberships the lesser distance comes first. */
interface Ranking {
  memberships: ArrayLike<number>;
  distances?: ArrayLike<number>;
}

/**
 * Writes the places of a row's first clusters. Its `label`, if that is not −1, comes before all.
 * Says whether equal memberships had a say, so that the distances are needed.
 */
function rankRow(
  { memberships, distances }: Ranking,
  start: number,
  length: number,
  label: number,
  into: Int32Array,
): boolean {
  const most = into.length;
  let found = 0;
  let highestTie = -1;
  const isBefore = (cluster: number, other: number): boolean => {
    const own = memberships[start + cluster];
    if (own !== memberships[start + other]) return own > memberships[start + other];
    highestTie = Math.max(highestTie, own);
    return distances !== undefined && distances[start + cluster] < distances[start + other];
  };
  if (label >= 0) into[found++] = label;
  const fixed = found;
  for (let cluster = 0; cluster < length && fixed < most; cluster++) {
    if (cluster === label || (found === most && !isBefore(cluster, into[most - 1]))) continue;
    let at = found < most ? found++ : most - 1;
    for (; at > fixed && isBefore(cluster, into[at - 1]); at--) into[at] = into[at - 1];
    into[at] = cluster;
  }
  return highestTie >= memberships[start + into[most - 1]];
}

/** The labels of some rows, and their shares in some clusters: in all, or in those that `clusters` lists. */
export interface Candidates extends RowLabels {
  /** Gives the distances, if they are not there. */
  measure(): Promise<ArrayLike<number>>;
}

/** Labels a data set, with each row's `top` memberships of the `width` that `label` gives for a piece. */
export async function labelTop(
  dataset: MeasuredRows,
  width: number,
  top: number,
  label: (piece: MeasuredRows, first: number) => Promise<Candidates>,
): Promise<RowLabels> {
  const { rows, skipped } = dataset.stats;
  const labels = new Int32Array(rows);
  const places = allocateShares(Int32Array, rows, top);
  const kept: Pick<RowLabels, 'memberships' | 'typicalities' | 'distances'> = {};
  let first = 0;
  for await (const piece of piecesOf(dataset, Math.ceil(PIECE_CELLS / Math.max(width, pieceWidth(dataset))))) {
    const all = await label(piece, first);
    const listed = all.clusters;
    const own = places.subarray(first * top, (first + piece.rows) * top);
    labels.set(all.labels, first);
    const placeOfLabel = (row: number): number =>
      listed ? listed.subarray(row * width, (row + 1) * width).indexOf(all.labels[row]) : all.labels[row];
    const rankAll = (distances: Ranking['distances']): boolean => {
      const ranking = { memberships: all.memberships as Matrix['data'], distances };
      let hasTies = false;
      for (let row = 0; row < piece.rows && (distances || !hasTies); row++)
        hasTies = rankRow(ranking, row * width, width, placeOfLabel(row), own.subarray(row * top, (row + 1) * top));
      return hasTies;
    };
    if (rankAll(all.distances) && !all.distances) rankAll(await all.measure());
    const cellOf = (at: number): number => Math.floor(at / top) * width + own[at];
    for (const kind of ['memberships', 'typicalities', 'distances'] as const) {
      const shares = all[kind];
      if (!shares) continue;
      const into =
        kept[kind] ??
        allocateShares<Matrix['data']>(shares instanceof Float64Array ? Float64Array : Float32Array, rows, top);
      for (let at = 0; at < own.length; at++) into[first * top + at] = shares[cellOf(at)];
      kept[kind] = into;
    }
    for (let at = 0; listed && at < own.length; at++) own[at] = listed[cellOf(at)];
    first += piece.rows;
  }
  insertSkippedRows(labels, 1, skipped, -1);
  insertSkippedRows(places, top, skipped, -1);
  for (const [kind, shares] of Object.entries(kept))
    insertSkippedRows(shares, top, skipped, kind === 'distances' ? Number.NaN : 0);
  return { labels, clusters: places, ...kept };
}

/** The candidates of a model with short lists: each row's `width` nearest centers. `lengthOf` asks for distances. */
export async function listCandidates(
  labeller: Labeller,
  rows: number,
  width: number,
  { isTypical, outlierThreshold }: { isTypical: boolean; outlierThreshold?: number },
  lengthOf?: (squared: number) => number,
): Promise<Candidates> {
  const Floats = labeller.epsilon === Number.EPSILON ? Float64Array : Float32Array;
  const cells = rows * width;
  const entries = { clusters: new Int32Array(cells), distances: new Floats(cells), memberships: new Floats(cells) };
  const labels = new Int32Array(rows);
  const totals = new Floats(rows);
  await labeller.listNearest?.(width, { labels, totals, entries });
  if (isTypical && outlierThreshold) rejectRows(labels, totals, outlierThreshold);
  const { clusters, memberships, distances } = entries;
  return {
    labels,
    clusters,
    memberships,
    typicalities: isTypical ? memberships : undefined,
    distances: lengthOf && distances.map(lengthOf),
    measure: async () => distances,
  };
}
