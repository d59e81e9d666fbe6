/** The comparison of a fit with those of null data, and the verdict that it ends in. */

import { sum } from '../../math/arrays.js';
import type { Random } from '../../math/random.js';
import type { Params } from '../../model/params.js';
import type { ModelKind } from '../../model/representation.js';
import type { StoredPrototypes } from '../../model/stored.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { count } from '../../text.js';
import { type Column, oneCloud } from './nulls.js';

/** A fit that is judged, with its rows. */
export interface Fitted {
  algorithm: ModelKind;
  params: Params;
  stored: StoredPrototypes;
  /** The rows of each cluster. */
  sizes: readonly number[];
  dataset: MeasuredRows;
}

/** What the comparison with data that has no clusters says. */
export interface Structure {
  /**
   * `'groups'` for distinct groups, `'trend'` for cuts through one continuous cloud, and `'none'` for nothing beyond
   * chance. Null if there is no sound test.
   */
  verdict: 'groups' | 'trend' | 'none' | null;
  /**
   * How much less scatter is left within the clusters than in the null data, as a share: in one cloud for `'groups'`,
   * and otherwise in shuffled columns.
   */
  gain: number | null;
  /** Why there is no verdict, as a sentence. */
  reason?: string;
}

const DRAWS = { ofData: 2, least: 3, most: 12 };
/**
 * A fit beats a null by this much gain, or by explaining so many times as much of the scatter, which is the easier on
 * wide rows. It must also lead by so many of the null's deviations. Past the `sure` ones, no more is drawn.
 */
const BEATS = { gain: 0.05, explained: 1.2, deviations: 3, sure: 12 };

export function untested(reason: string): Structure {
  return { verdict: null, gain: null, reason };
}

/** The verdict where a sample of so many of the data's rows is too small. */
export function tooFewRows(rows: number, all: number, clusters: number): Structure {
  return untested(
    `${rows < all ? 'A sample of ' : ''}${count(rows, 'row')} cannot tell ${count(clusters, 'cluster')} from chance.`,
  );
}

const meanOf = (values: readonly number[]): number => sum(values) / values.length;

export type Fit = (columns: readonly Column[]) => Promise<number>;

interface Comparison {
  /** The share of the scatter that is left in the null data. */
  expected: number;
  isBeaten: boolean;
}

/** Draws from a null until it is clear whether a fit that leaves some share of the scatter beats it. */
export async function compare(left: number, draw: () => Promise<number>): Promise<Comparison> {
  const shares: number[] = [];
  for (;;) {
    shares.push(await draw());
    if (shares.length < DRAWS.least) continue;
    const expected = meanOf(shares);
    const variance = sum(shares.map((share) => (share - expected) ** 2)) / (shares.length - 1);
    const deviation = Math.sqrt(variance * (1 + 1 / shares.length));
    const needed = Math.min(BEATS.gain * expected, (BEATS.explained - 1) * (1 - expected));
    const lead = expected - left;
    const isClear = lead < Math.max(needed / 2, deviation / 2) || lead > Math.max(2 * needed, BEATS.sure * deviation);
    const isSteady = shares.length >= 2 * DRAWS.least && Math.abs(lead - needed) > 2 * BEATS.deviations * deviation;
    if (isClear || isSteady || shares.length === DRAWS.most || expected === 0)
      return { expected, isBeaten: lead > Math.max(needed, BEATS.deviations * deviation) };
  }
}

export async function repeated(fit: Fit, rows: () => readonly Column[]): Promise<number> {
  const shares: number[] = [];
  while (shares.length < DRAWS.ofData) shares.push(await fit(rows()));
  return meanOf(shares);
}

export async function compareWithCloud(
  left: number,
  columns: readonly Column[],
  fit: Fit,
  random: Random,
): Promise<Comparison> {
  const cloud = oneCloud(columns, random);
  const comparison = await compare(left, () => fit(cloud.draw()));
  if (!comparison.isBeaten || !cloud.isBlurred) return comparison;
  // A blurred null is easier to beat than it should be. A draw from it beats its own null by about as much.
  const twin = cloud.draw();
  const second = oneCloud(twin, random);
  const bias = Math.min(1, (await repeated(fit, () => twin)) / (await repeated(fit, second.draw)));
  return compare(left, async () => bias * (await fit(cloud.draw())));
}

/** The gain of a fit that leaves some share of the scatter. */
export function gainOver({ expected }: Comparison, left: number): number {
  return expected > 0 ? 1 - left / expected : 0;
}
