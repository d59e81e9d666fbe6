/**
 * The parts that a recipe is made of, with all that the rest of the engine must know of each. Each name is also a file
 * in `shaders/`, in `backends/simd/kernels/` and in `backends/reference/`. The build fails if one is missing.
 */
import { monomialCount } from '../math/monomial-count.js';

/** The sizes that a part depends on. */
interface Sizes {
  features: number;
  /** The number of slots, for rows of categories. A slot is one category of one feature. */
  categories: number;
}

/** What a distance D between a row and a prototype needs, and how it behaves. */
interface DistanceSpec {
  /** How many numbers a prototype's geometry has. `pieces` are those of a polyline. */
  geometry(sizes: Sizes, pieces: number): number;
  /** How many of a prototype's scalars it reads. */
  scalars: number;
  /** The kind of work: a term for each field of the prototype, a look-up for each feature, or a search. */
  work: 'terms' | 'look-ups' | 'search';
  /** How many running sums it keeps for each pair of a row and a cluster. They take registers on a GPU. */
  sums: number;
  /** The power of a length that D is: with all lengths doubled, D is 2^power times as large. */
  power: number;
  /** Whether D grows with the square of a small step from where it is 0. The tests of a radius and a gain need that. */
  isQuadratic: boolean;
  /** What `distances` gives: the root of D by its power, or the Euclidean distance from the center. */
  reported: 'root' | 'euclidean';
}

const SQUARED = { scalars: 0, work: 'terms', sums: 1, power: 2, isQuadratic: true, reported: 'euclidean' } as const;
const SHELL = { ...SQUARED, work: 'search', reported: 'root' } as const;

export const DISTANCES = {
  euclidean: { ...SQUARED, geometry: () => 0 },
  partial: { ...SQUARED, geometry: () => 0 },
  weighted: { ...SQUARED, geometry: ({ features }) => features },
  mahalanobis: { ...SQUARED, geometry: ({ features }) => (features * (features + 1)) / 2, sums: 2 },
  kl: { ...SQUARED, geometry: () => 0, power: 1 },
  gaussian: { ...SQUARED, geometry: ({ features }) => features, scalars: 1 },
  // The geometry is each slot's distance, and then each slot's feature.
  categorical: {
    geometry: ({ categories }) => 2 * categories,
    scalars: 0,
    work: 'look-ups',
    sums: 1,
    power: 1,
    isQuadratic: false,
    reported: 'root',
  },
  polyline: { ...SHELL, geometry: (_, pieces) => 1 + 5 * pieces },
  ellipse: { ...SHELL, geometry: () => 5 },
  quadric: { ...SHELL, geometry: ({ features }) => (features + 1) ** 2, scalars: 2 },
} satisfies Record<string, DistanceSpec>;

/** What a membership rule needs and gives. */
interface RuleSpec {
  /** How many scalars of a prototype it reads, and how many tallies it fills. */
  scalars: number;
  tallies: number;
  /** Whether it gives typicalities. */
  typical: boolean;
  /** How many values a row's pool has: what its shares need to know of all clusters, such as the least distance. */
  pool: number;
  /** Whether the pools of any sets of clusters can be taken apart from each other, and then merged. */
  poolsInParts: boolean;
}

export const RULES = {
  hard: { scalars: 0, tallies: 2, typical: false, pool: 2, poolsInParts: true },
  fuzzy: { scalars: 0, tallies: 2, typical: false, pool: 2, poolsInParts: true },
  anchored: { scalars: 2, tallies: 2, typical: false, pool: 3, poolsInParts: false },
  entropy: { scalars: 2, tallies: 3, typical: false, pool: 2, poolsInParts: true },
  fcs: { scalars: 2, tallies: 3, typical: false, pool: 2, poolsInParts: true },
  noise: { scalars: 1, tallies: 3, typical: true, pool: 2, poolsInParts: true },
  possibilistic: { scalars: 1, tallies: 3, typical: true, pool: 0, poolsInParts: true },
  exponential: { scalars: 1, tallies: 3, typical: true, pool: 0, poolsInParts: true },
  sparse: { scalars: 1, tallies: 3, typical: true, pool: 0, poolsInParts: true },
  banded: { scalars: 1, tallies: 4, typical: true, pool: 0, poolsInParts: true },
  pfcm: { scalars: 1, tallies: 3, typical: true, pool: 2, poolsInParts: true },
  fpcm: { scalars: 1, tallies: 4, typical: true, pool: 2, poolsInParts: true },
  epcm: { scalars: 3, tallies: 6, typical: true, pool: 1, poolsInParts: false },
} satisfies Record<string, RuleSpec>;

/** What a sweep adds up for each cluster, beside its tallies. */
interface SumsSpec {
  /** How many moments a cluster has. */
  moments(sizes: Sizes): number;
  /** The kind of work: the product of weights and rows, a formula for each column, or one for all moments. */
  work: 'product' | 'columns' | 'whole';
}

/** Most moments lie in bands of one value for each feature. g is the difference x − v, and w a row's weight. */
export const SUMS = {
  /** Σ w x. */
  means: { moments: ({ features }) => features, work: 'product' },
  /** Σ w x, with the center's own value for each one that a row lacks. */
  filled: { moments: ({ features }) => features, work: 'columns' },
  /** Σ w g, and Σ w g². */
  variances: { moments: ({ features }) => 2 * features, work: 'columns' },
  /** Σ w g, then Σ w gⱼ gₖ with k = (j + s) mod features, for s up to half the features. That is every pair. */
  covariances: { moments: ({ features }) => features * (2 + (features >> 1)), work: 'columns' },
  /** Σ w K g, Σ w K and Σ w σ²(2 − 2K), with K = exp(−g² / 2σ²). */
  gaussians: { moments: ({ features }) => 3 * features, work: 'columns' },
  /** Σ w for each slot. */
  counts: { moments: ({ categories }) => categories, work: 'columns' },
  /** The sums of the rows and of their nearest points on a curve, from which its pose follows. */
  matches: { moments: () => 11, work: 'whole' },
  /** Σ w times each monomial of g up to degree 4. */
  monomials: { moments: ({ features }) => monomialCount(features), work: 'whole' },
} satisfies Record<string, SumsSpec>;

export type DistanceName = keyof typeof DISTANCES;
export type RuleName = keyof typeof RULES;
export type SumsName = keyof typeof SUMS;
