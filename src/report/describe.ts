/** Each cluster in words: its size, what sets it apart, its most typical rows, and how clearly it is separated. */
import type { Category } from '../data/matrix.js';
import { sum } from '../math/arrays.js';
import { median } from '../math/vectors.js';
import type { Model } from '../model/model.js';
import { encodedWidth } from '../model/modes.js';
import { count } from '../text.js';
import type { SampledRow } from './rows.js';

export interface Description {
  cluster: number;
  /** The cluster's size, such as "120 rows (35%)". */
  size: string;
  /** How far apart the cluster is, such as "Clearly apart from the others". Empty if there are no others. */
  separation: string;
  /** What sets the cluster apart, such as "high weight: 5,076, against 4,202 overall". */
  traits: string[];
  /** The positions of its most typical rows. */
  typical: number[];
}

interface Trait {
  text: string;
  /** How far the cluster is from all rows, in their standard deviations. */
  strength: number;
}

const LISTED = { traits: 3, rows: 3 };
/** The least strength of a trait worth naming. */
const NOTABLE = 0.25;
/** A row is near a border if its lead there is under this share of its cluster's usual lead. */
const NEAR = 1 / 3;
/**
 * The shares of rows near a border up to which a cluster is apart, and touches.
 * Of two Gaussians that is 6 and 3 deviations between them.
 */
const BORDER = { apart: 0.03, touching: 0.12 };

function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0 && share < 0.01 ? 1 : 0)}%`;
}

/** Two means, with three digits, or as many as show their difference. */
function formatPair(own: number, overall: number): string[] {
  const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const largest = magnitude(Math.max(Math.abs(own), Math.abs(overall)));
  const last = Math.min(largest - 2, magnitude(own - overall) - 1);
  if (largest < -4 || largest > 14)
    return [own, overall].map((value) => value.toExponential(Math.min(15, largest - last)));
  const digits = Math.min(15, Math.max(0, -last));
  // Years have no separator.
  const format = new Intl.NumberFormat('en', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    useGrouping: largest > 3,
  });
  // A small mean keeps two digits, unless it is 0 but for rounding.
  const isSmall = (value: number): boolean => Math.abs(value) < 10 ** -digits && Math.abs(value) > 1e-5 * 10 ** largest;
  return [own, overall].map((value) =>
    isSmall(value) ? value.toPrecision(2) : format.format(value).replace(/^-(?=[0.]*$)/, ''),
  );
}

function shareTrait(name: string, own: number, overall: number): Trait {
  return {
    text: `${name} in ${percent(own)} of its rows, against ${percent(overall)} overall`,
    strength: (own - overall) / Math.sqrt(overall * (1 - overall)),
  };
}

/** Gives a cluster's trait in a feature, from its values. `isShare` says that the feature is 1 in a category. */
function ofNumbers(name: string, all: number[], isShare: boolean): (values: Category[]) => Trait {
  const meanOf = (values: number[]): number => sum(values) / values.length;
  const present = all.filter(Number.isFinite);
  const overall = meanOf(present);
  const deviation = Math.sqrt(meanOf(present.map((value) => (value - overall) ** 2)));
  return (values) => {
    const own = meanOf((values as number[]).filter(Number.isFinite));
    if (isShare) return shareTrait(name.replace(/=$/, '=(empty)').replace('=', ' is '), own, overall);
    const strength = deviation > 1e-12 * Math.abs(overall) ? Math.abs(own - overall) / deviation : 0;
    if (!(strength >= NOTABLE)) return { text: '', strength };
    const [first, second] = formatPair(own, overall);
    return { text: `${own > overall ? 'high' : 'low'} ${name}: ${first}, against ${second} overall`, strength };
  };
}

function ofCategories(name: string, all: Category[]): (values: Category[]) => Trait {
  const sharesOf = (values: Category[]): Map<Category, number> =>
    values.reduce((shares, value) => shares.set(value, (shares.get(value) ?? 0) + 1 / values.length), new Map());
  const overall = sharesOf(all);
  return (values) => {
    const [mode, share] = [...sharesOf(values)].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
    return shareTrait(`${name} is ${String(mode ?? '') || '(empty)'}`, share, overall.get(mode) ?? 0);
  };
}

/**
 * A row's lead over another cluster is how much farther that one is, in squared distance.
 * It grows along the way from the border to the center, whatever the other dimensions add.
 */
function separationOf(cluster: number, rows: readonly SampledRow[], others: readonly number[]): string {
  const shares = others.map((other) => {
    const leads = rows.map(({ distanceTo }) => distanceTo(other) - distanceTo(cluster));
    const usual = median(leads);
    return leads.filter((lead) => lead <= 0 || lead < NEAR * usual).length / rows.length;
  });
  const most = Math.max(...shares);
  if (most <= BORDER.apart) return others.length > 0 ? 'Clearly apart from the others' : '';
  return `${most <= BORDER.touching ? 'Touches' : 'Blends into'} cluster ${others[shares.indexOf(most)]}: ${percent(most)} of its rows are near their border`;
}

export function featureNamesOf({ features }: Model, length: number): string[] {
  return features ?? Array.from({ length }, (_, col) => `feature ${col}`);
}

/** Describes the `most` largest clusters, in the order of their numbers. */
export function describeClusters(model: Model, shown: readonly SampledRow[], most: number): Description[] {
  const { sizes, outliers, state, params } = model;
  const members = sizes.map((): SampledRow[] => []);
  for (const row of shown) members[row.label]?.push(row);
  const names = params.kernel === 'precomputed' ? [] : featureNamesOf(model, shown[0].values.length);
  const firstShare = names.length - encodedWidth(state.encoding);
  const traitsIn = names.map((name, col) => {
    const all = shown.map(({ values }) => values[col]);
    return state.categories ? ofCategories(name, all) : ofNumbers(name, all as number[], col >= firstShare);
  });
  const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, most);
  return largest
    .sort((a, b) => a - b)
    .map((cluster) => {
      const rows = members[cluster];
      const size = `${count(sizes[cluster], 'row')} (${percent(sizes[cluster] / (sum(sizes) + outliers))})`;
      if (rows.length === 0) return { cluster, size, separation: '', traits: [], typical: [] };
      const traits = traitsIn
        .map((traitOf, col) => traitOf(rows.map(({ values }) => values[col])))
        .filter(({ strength }) => strength >= NOTABLE);
      const neighbours = [...new Set([...new Set(rows.map(({ measured }) => measured))].flat())];
      return {
        cluster,
        size,
        separation: separationOf(
          cluster,
          rows,
          neighbours.filter((other) => other !== cluster && sizes[other] > 0),
        ),
        traits:
          traits.length === 0 && names.length > 0
            ? ['like the other rows in each feature by itself']
            : traits
                .sort((a, b) => b.strength - a.strength)
                .slice(0, LISTED.traits)
                .map(({ text }) => text),
        typical: rows
          .toSorted((a, b) => a.distanceTo(cluster) - b.distanceTo(cluster))
          .slice(0, LISTED.rows)
          .map(({ index }) => index),
      };
    });
}
