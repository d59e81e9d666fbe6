/** The update of FKMAWCW (Oskouei, Balafar and Motamed 2021, equations 4 to 13 and algorithm 1). */

import type { Update } from '../../../engine/loop.js';
import { MASS, type Prototypes, type Sums } from '../../../engine/passes.js';
import { withScalars } from '../../../engine/updates/common.js';
import { sum } from '../../../math/arrays.js';
import { modeShaders, modesOf, type Term, withTerms } from './modes.js';

export interface Weighting {
  /** The exponent of the feature weights, below 0 or above 1. Default −4. */
  q: number;
  /** δ, the share of a mismatch in the distance. A match has 1 − δ. Default 1. */
  beta: number;
  /** The numerator of γ, which is divided by each feature's deviation from its mode. Default 1. */
  gammaScale: number;
  /** The value up to which p, the exponent of the cluster weights, grows from 0. Default 0.5. */
  pMax: number;
  /** How much p, the exponent of the cluster weights, grows in each iteration. Default 0.01. */
  pStep: number;
  /** The least scatter of a feature, as a share of the largest. Default 0.003, or 1e-6 if centers are given. */
  scatterFloor: number;
}

interface Weights {
  /**
   * The feature weights' factors, as clusters × features: w^q, with w relative to equal weights. A feature with one
   * category has 0.
   */
  factors: number[][];
  clusterWeights: number[];
}

export interface WeightedModes extends Update {
  begin(start: Prototypes): Prototypes;
  /** The weights that suit these modes and sums. */
  weigh(prototypes: Prototypes, sums: Sums): Weights;
}

/**
 * The update of modes, feature weights and cluster weights. The scalars are p, whether p may grow no more, and z.
 * `frequencies` are in rows, each of weight `unitWeight`.
 */
export function weightedModes(
  starts: readonly number[],
  frequencies: Float64Array,
  unitWeight: number,
  options: Weighting & { m: number },
): WeightedModes {
  const { m, q, beta, gammaScale, pMax, pStep, scatterFloor } = options;
  const features = starts.length - 1;
  const rows = sum(frequencies) / features;
  const paired = frequencies.map((count) => (rows > 1 ? (count * Math.max(0, count - 1)) / (rows * (rows - 1)) : 0));
  const gammas = starts.slice(1).map((end, j) => {
    const counts = frequencies.subarray(starts[j], end).filter((count) => count > 0);
    const most = Math.max(...counts);
    const deviation =
      1 - Math.sqrt(sum(counts.map((count) => (most - count) ** 2)) / (rows ** 2 * (counts.length - 1)));
    return counts.length > 1 ? gammaScale / deviation : 0;
  });
  const varying = gammas.filter((gamma) => gamma > 0).length;
  const squared = (j: number, slot: number, mode: number): number =>
    -Math.expm1(-gammas[j] * ((slot === mode ? 1 - beta : beta) * (paired[slot] + paired[mode])) ** 2);

  const weigh = ({ clusters, centers, scalars }: Prototypes, { moments }: Sums): Weights => {
    const scatters = Array.from({ length: clusters }, (_, i) => {
      const counts = moments.subarray(i * frequencies.length);
      return gammas.map((_gamma, j) =>
        sum(
          counts
            .subarray(starts[j], starts[j + 1])
            .map((count, at) => count * squared(j, starts[j] + at, centers[i * features + j])),
        ),
      );
    });
    const factors = scatters.map((own) => {
      const weights = shares(own, scatterFloor, 1 / (1 - q), (j) => gammas[j] > 0);
      return weights.map((weight, j) => (gammas[j] > 0 ? (varying * weight) ** q : 0));
    });
    // The factors are features^q times the paper's in every cluster, so the clusters' shares are the paper's.
    const totals = scatters.map((own, i) => sum(own.map((scatter, j) => scatter * factors[i][j])));
    // A heavier cluster loses rows, and so weight, `gain` times over. A full step would swing ever wider.
    const [[p], , previous] = scalars;
    const gain = (p / (1 - p)) * (m / (m - 1));
    const wanted = shares(totals, scatterFloor, 1 / (1 - p), () => true);
    const stepped = wanted.map((weight, i) => previous[i] * (weight / previous[i]) ** (1 / (1 + gain)));
    return { factors, clusterWeights: shares(stepped, scatterFloor, 1, () => true) };
  };
  const withWeights = (prototypes: Prototypes, { factors, clusterWeights }: Weights): Prototypes => {
    const [[p]] = prototypes.scalars;
    const term: Term = (i, j, slot, mode) => clusterWeights[i] ** p * factors[i][j] * squared(j, slot, mode);
    return withTerms(
      withScalars(prototypes, 2, (i) => clusterWeights[i]),
      starts,
      term,
    );
  };
  const at = (prototypes: Prototypes, p: number, stopped: number): Prototypes =>
    withScalars(
      withScalars(prototypes, 0, () => p),
      1,
      () => stopped,
    );

  const given = [m, q, beta, pMax, pStep, unitWeight, varying, scatterFloor, ...gammas, ...paired];
  return {
    shaders: modeShaders(['weighted-modes', 'cluster-weights'], starts, given),
    weigh,
    begin(start: Prototypes): Prototypes {
      const each = Array.from({ length: start.clusters });
      return withWeights(at(start, 0, 0), {
        factors: each.map(() => gammas.map(() => 1)),
        clusterWeights: each.map(() => 1),
      });
    },
    apply(prototypes: Prototypes, sums: Sums): Prototypes {
      const [[p], [stopped]] = prototypes.scalars;
      const starved = p > 0 && sums.tallies[MASS].some((mass) => mass < unitWeight);
      const centers = starved ? prototypes.centers : modesOf(prototypes, sums, starts);
      const next = at(
        { ...prototypes, centers },
        starved ? Math.max(0, p - pStep) : stopped ? p : Math.min(pMax, p + pStep),
        starved ? 1 : stopped,
      );
      return withWeights(next, weigh(next, sums));
    },
  };
}

/** Shares that add up to 1: the values, lifted smoothly above `floor` times the largest, to a power. */
function shares(values: readonly number[], floor: number, power: number, counts: (at: number) => boolean): number[] {
  const largest = Math.max(...values);
  const bounded = values.map((value) => (largest > 0 ? Math.hypot(value / largest, floor) : 1));
  const pivot = power < 0 ? Math.min(...bounded.filter((_, at) => counts(at))) : 1;
  const raised = bounded.map((value, at) => (counts(at) ? (value / pivot) ** power : 0));
  return raised.map((value) => value / sum(raised));
}
