/** The one pass that labels all rows for a description: it adds up each cluster, and notes the unusual rows. */

import { InputError } from '../../errors.js';
import { count } from '../../text.js';
import { type OddRow, OddRows } from './odd-rows.js';
import type { Labelled, ModelRows, Piece, Row } from './rows.js';
import { SKIPPED, Totals, unwrapLongitudes } from './totals.js';

/** A row that stands out, with its two clusters of largest membership. The lower its `rank`, the more it does. */
interface UnusualRow extends Row {
  clusters: number[];
  memberships: number[];
  rank: number;
}

export interface Survey {
  totals: Totals;
  /** Each row's cluster, the next number for an outlier, or `SKIPPED`. */
  groups: Int32Array;
  /** The rows that are most torn between two clusters, and the least typical outliers. */
  torn: UnusualRow[];
  strays: UnusualRow[];
  /** The rows that lie farthest out, if they were asked for and the features can tell. */
  odd: OddRow[] | null;
}

const LISTED = 10;
/** The least ratio of the second membership to the first at which a row is torn between them. */
const TORN = 0.01;

function noteUnusual(source: ModelRows, piece: Piece, labelled: Labelled, groups: Int32Array, survey: Survey): void {
  const { labels, memberships, typicalities, clusters } = labelled;
  const { data: shares, cols } = memberships;
  for (let row = 0; row < piece.rows && cols > 0; row++) {
    if (groups[row] === SKIPPED) continue;
    const isStray = labels[row] < 0;
    const list = isStray ? survey.strays : survey.torn;
    const lead = cols < 2 ? 0 : -shares[row * cols + 1] / shares[row * cols];
    const rank = isStray ? (typicalities?.data[row * cols] ?? 0) : lead;
    if (!(rank < (list[LISTED - 1]?.rank ?? (isStray ? Number.POSITIVE_INFINITY : -TORN)))) continue;
    const own = (values: ArrayLike<number>): number[] =>
      Array.from({ length: cols }, (_, at) => values[row * cols + at]);
    const values = source.valuesAt(piece, row);
    list.push({
      index: piece.first + row,
      values,
      memberships: own(shares),
      clusters: own(clusters?.data ?? []),
      rank,
    });
    list.sort((a, b) => a.rank - b.rank).splice(LISTED);
  }
}

function checkWeights(weights: ArrayLike<number>, rows: number): void {
  const isBad = (weight: number): boolean => !(weight >= 0 && Number.isFinite(weight));
  if (weights.length === rows && !Array.prototype.some.call(weights, isBad)) return;
  const message = `There are ${count(weights.length, 'weight')} for ${count(rows, 'row')}. Give each a number of 0 or more.`;
  throw new InputError('invalid-weights', message, { option: 'weights' });
}

export async function surveyRows(
  source: ModelRows,
  weights: ArrayLike<number> | undefined,
  isDrawn: boolean,
): Promise<Survey> {
  const { model, algorithm } = source;
  // Under the hard rule a label says all, and is far quicker.
  const top = algorithm.recipe(model.params).rule.name === 'hard' ? 0 : 2;
  const totals = new Totals(model, (model.centers[0] ?? model.frame.offset).length);
  const survey: Survey = { totals, groups: new Int32Array(0), torn: [], strays: [], odd: null };
  const odd = isDrawn ? OddRows.of(source) : null;
  let rows = 0;
  for await (const piece of source.pieces(source.capacity)) {
    const labelled = await source.label(piece, { top });
    const groups = labelled.labels.map((label) => (label < 0 ? model.clusters : label));
    for (const row of labelled.skipped) groups[row] = SKIPPED;
    noteUnusual(source, piece, labelled, groups, survey);
    odd?.add(piece, groups);
    unwrapLongitudes(model, piece, groups);
    const own = new Float64Array(piece.rows).fill(1);
    for (let row = 0; weights && row < piece.rows; row++) own[row] = weights[piece.first + row];
    const { data, cols } = labelled.memberships;
    totals.add(piece, groups, own, (row) => (top === 0 ? 1 : data[row * cols]));
    rows += piece.rows;
    if (rows > survey.groups.length) {
      const larger = new Int32Array(Math.max(rows, model.labels.length, 2 * survey.groups.length));
      larger.set(survey.groups);
      survey.groups = larger;
    }
    survey.groups.set(groups, piece.first);
  }
  if (totals.rows.every((own) => own === 0))
    throw new InputError('no-rows', 'The data has no complete row to describe.');
  if (weights) checkWeights(weights, rows);
  return { ...survey, odd: odd?.rows ?? null, groups: survey.groups.subarray(0, rows) };
}
