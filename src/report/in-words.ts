/** Each cluster in words: its size, what sets it apart, its most typical rows, and how clearly it is separated. */

import type { Structure } from '../fitting/assess/comparison.js';
import { median } from '../math/vectors.js';
import { clusterTitle } from '../model/order.js';
import { isPrecomputed } from '../model/params.js';
import { count } from '../text.js';
import type { ClusterDescription } from './description.js';
import { formatPair, percent } from './numbers.js';
import { largestClusters, type SampledRow } from './study/sample.js';
import { membersOf, type Study } from './study/study.js';
import { tonesOf } from './study/tones.js';

export interface ClusterText {
  cluster: number;
  /** The cluster's number and any name, such as "2 (Loyal)". */
  title: string;
  /** The cluster's size, such as "120 rows (35%)". */
  size: string;
  /** How far apart the cluster is, such as "Clearly apart from the others". Empty if there are no others. */
  separation: string;
  /** What sets the cluster apart, such as "high weight: 5,076, against 4,202 overall". */
  traits: string[];
  /** The positions of its most typical rows. */
  typical: number[];
  /** The position of its medoid, if it has one among these rows. It is then not among the typical ones. */
  medoid: number | undefined;
}

interface Trait {
  text: string;
  /** How far the cluster is from all rows, in their standard deviations. */
  strength: number;
}

const MOST_TRAITS = 3;
/** A mean that rests on less than this share of a cluster says so. */
const MOSTLY_PRESENT = 0.75;
/** A median is shown beside a mean that differs from it by this share of the mean's difference from all rows. */
const SKEWED = 0.25;
/** The least strength of a trait worth naming. */
const NOTABLE = 0.25;
/** A row is near a border if its lead there is under this share of its cluster's usual lead. */
const NEAR = 1 / 3;
/**
 * The shares of rows near a border up to which a cluster is apart, and touches.
 * Of two Gaussians that is 6 and 3 deviations between them.
 */
const BORDER = { apart: 0.03, touching: 0.12 };

function numberTraits(
  { description, numbers, shown, isWeighted }: Study,
  own: ClusterDescription,
  tones: Float64Array,
): Trait[] {
  const { features, overall } = description;
  return shown
    .filter((col) => col < numbers)
    .flatMap((col) => {
      const name = features[col];
      const strength = Math.abs(tones[col]);
      // Most rows cannot differ much from all rows, so a large cluster is also compared with the rest.
      const isNotable = strength >= NOTABLE || strength > 2 * NOTABLE * (1 - own.weight / overall.weight) + 1e-6;
      if (!isNotable) return [];
      const [mean, usual] = [own, overall].map(({ means }) => means[col] as number);
      const middle = own.medians[col] ?? mean;
      const usualMiddle = overall.medians[col] ?? usual;
      // A long tail can put the mean of a cluster of high values below that of all rows.
      const byMedians = tones[col] > 0 !== mean > usual;
      if (byMedians && tones[col] > 0 !== middle > usualMiddle) return [];
      const [first, second] = byMedians ? formatPair(middle, usualMiddle) : formatPair(mean, usual);
      const isSkewed = !byMedians && Math.abs(middle - mean) > SKEWED * Math.abs(mean - usual);
      const figure = byMedians
        ? `median ${first}`
        : isSkewed
          ? `${first} (median ${formatPair(middle, usual)[0]})`
          : first;
      const basis = isWeighted
        ? `${percent(own.present[col])} of its weight`
        : `${Math.round(own.present[col] * own.rows).toLocaleString('en')} of its ${count(own.rows, 'row')}`;
      const caveat = own.present[col] < MOSTLY_PRESENT ? `, from ${basis}` : '';
      return {
        text: `${tones[col] > 0 ? 'high' : 'low'} ${name}: ${figure}, against ${second} overall${caveat}`,
        strength,
      };
    });
}

function categoryTraits({ description: { overall } }: Study, { categories }: ClusterDescription): Trait[] {
  return Object.entries(categories).flatMap(([name, shares]) => {
    const usual = new Map(overall.categories[name].map(({ category, share }) => [category, share]));
    const traits = shares.map(({ category, share }) => {
      const other = usual.get(category) ?? 0;
      return {
        text: `${name} is ${String(category ?? '') || '(empty)'} in ${percent(share)} of its rows, against ${percent(other)} overall`,
        strength: other < 1 - 1e-9 ? (share - other) / Math.sqrt(other * (1 - other)) : 0,
      };
    });
    return traits.filter(({ strength }) => strength >= NOTABLE);
  });
}

function traitsOf(study: Study, own: ClusterDescription, tones: Float64Array): string[] {
  const traits = [...numberTraits(study, own, tones), ...categoryTraits(study, own)].sort(
    (a, b) => b.strength - a.strength,
  );
  const texts = traits.slice(0, MOST_TRAITS).map(({ text }) => text);
  if (own.words.length > 0) texts.unshift(`words: ${own.words.join(', ')}`);
  const hasFeatures = !study.hasWords && !isPrecomputed(study.model.params);
  return texts.length === 0 && hasFeatures && own.weight > 0
    ? ['like the other rows in each feature by itself']
    : texts;
}

/**
 * A row's lead over another cluster is how much farther that one is, in squared distance.
 * It grows along the way from the border to the center, whatever the other dimensions add.
 */
function separationOf(
  cluster: number,
  rows: readonly SampledRow[],
  others: readonly number[],
  names?: readonly string[],
): string {
  const shares = others.map((other) => {
    const leads = rows.map(({ distanceTo }) => distanceTo(other) - distanceTo(cluster));
    const usual = median(leads);
    return leads.filter((lead) => lead <= 0 || lead < NEAR * usual).length / rows.length;
  });
  const most = Math.max(...shares);
  if (most <= BORDER.apart) return others.length > 0 ? 'Clearly apart from the others' : '';
  return `${most <= BORDER.touching ? 'Touches' : 'Blends into'} cluster ${clusterTitle(others[shares.indexOf(most)], names)}: ${percent(most)} of its rows are near their border`;
}

/** The `most` largest clusters in words, in the order of their numbers. */
export function clustersInWords(study: Study, most: number): ClusterText[] {
  const { model, description, sample, isWeighted } = study;
  const { clusters, overall } = description;
  const members = membersOf(model, sample);
  const tones = tonesOf(study.totals);
  const weights = clusters.map(({ weight }) => weight);
  return largestClusters(weights, most).map((cluster) => {
    const own = clusters[cluster];
    const rows = members[cluster];
    const measured = new Set([...new Set(rows.map((row) => row.measured))].flat());
    const others = [...measured].filter((other) => other !== cluster && clusters[other].rows > 0);
    return {
      cluster,
      title: clusterTitle(cluster, model.names),
      size: `${count(own.rows, 'row')} (${percent(own.weight / overall.weight)}${isWeighted ? ' of the weight' : ''})`,
      separation: separationOf(cluster, rows, others, model.names),
      traits: traitsOf(study, own, tones(cluster)),
      typical: own.typical.filter((row) => row !== own.medoid),
      medoid: own.medoid,
    };
  });
}

const VERDICTS: Record<NonNullable<Structure['verdict']>, string> = {
  groups: 'Distinct groups. The rows fall into clusters clearly better than one cloud of the same shape does.',
  trend:
    'Cuts through one continuous trend. The columns are related, but no gaps part the clusters. Such cuts may still be useful.',
  none: 'Nothing beyond chance. The rows fall into clusters as well when each column is shuffled.',
};

/** The answer to whether the clusters are real. */
export function verdictInWords({ verdict, reason }: Structure): string {
  return verdict ? VERDICTS[verdict] : `Not tested. ${reason}`;
}

/** The stabilities from which a cluster is stable, and doubtful (Hennig 2007). */
const STABILITY = { stable: 0.75, doubtful: 0.6 };

export function stabilityInWords(stability: number): string {
  const shown = Number(stability.toFixed(2));
  const word = shown >= STABILITY.stable ? 'Stable' : shown >= STABILITY.doubtful ? 'Doubtful' : 'Unstable';
  return `${word}: ${stability.toFixed(2)} in refits`;
}

/** What to know of a fuzzifier that `m: 'auto'` has lowered, or null if it has not. */
export function fuzzifierNote({ params: { m }, medoids }: Study['model']): string | null {
  const usual = medoids ? 1.5 : 2;
  if (m === undefined || m >= usual) return null;
  return `m was lowered from ${usual} to ${Number(m.toPrecision(3))}, to keep the centers apart. That pushes memberships toward 0 and 1, so high ones are no sign that the clusters are real.`;
}
