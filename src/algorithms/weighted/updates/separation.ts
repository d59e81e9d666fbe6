/** The update of FCS and WFCS (Zhou et al. 2015). Scalar 0 is a crisp kernel's size, and scalar 1 is η. */

import type { Update } from '../../../engine/loop.js';
import { LEAST_MASS, MASS, type Prototypes, type Sums } from '../../../engine/passes.js';
import { sum } from '../../../math/arrays.js';

/**
 * The bound on η. At η = 1, which two clusters of one size reach with β = 1, equation 13 would send a center to
 * infinity.
 */
const LARGEST_ETA = 0.9;
/** The largest ratio between two features' Δ. It keeps the weights within f32. */
const WIDEST_RATIO = 1e12;
/** Clusters × features. On a device each cluster looks at all others in one loop, which may not be longer. */
const DEVICE_WORK = 2 ** 14;

/** The exponents of WFCS's feature weights. */
interface Weighting {
  alpha: number;
  damping: number;
}

/** The update of FCS. With `weighting` it is that of WFCS, which learns the feature weights too. */
export function separation(grandMean: Float64Array, clusters: number, beta: number, weighting?: Weighting): Update {
  const shaders = [
    { name: 'separation', given: [...grandMean] },
    ...(weighting ? [{ name: 'feature-weights', given: [weighting.alpha, WIDEST_RATIO, weighting.damping] }] : []),
    { name: 'crisp-kernels', given: [beta, LARGEST_ETA, ...grandMean] },
  ];
  return {
    shaders: clusters * grandMean.length <= DEVICE_WORK ? shaders : undefined,
    apply(prototypes: Prototypes, sums: Sums): Prototypes {
      const { centers, balances } = pushApart(prototypes, sums, grandMean);
      const shared = weighting && featureWeights(balances, weighting);
      const geometry = prototypes.geometry.map((old, at) => shared?.[at % shared.length] ?? old);
      return crispKernels({ ...prototypes, centers, geometry }, grandMean, beta);
    },
  };
}

/** The next centers, v = (mean − η X̄) / (1 − η) (equation 13), and each feature's Δ at those (equation 16). */
function pushApart(
  { centers: old, scalars }: Prototypes,
  { tallies, moments }: Sums,
  grandMean: Float64Array,
): { centers: Float64Array; balances: Float64Array } {
  const features = grandMean.length;
  const balances = new Float64Array(features);
  const centers = old.map((center, at) => {
    const i = Math.floor(at / features);
    const j = at % features;
    const mass = tallies[MASS][i];
    const eta = scalars[1][i];
    const first = moments[2 * i * features + j];
    const second = moments[(2 * i + 1) * features + j];
    const next = mass > LEAST_MASS ? (center + first / mass - eta * grandMean[j]) / (1 - eta) : center;
    const step = next - center;
    balances[j] += second - 2 * step * first + step * step * mass - eta * mass * (next - grandMean[j]) ** 2;
    return next;
  });
  return { centers, balances };
}

/** The geometry (features · ω)^α, where ω ∝ Δ^(damping/(1 − α)) and Δ is lifted above 0 (equations 14 and 18). */
function featureWeights(balances: Float64Array, { alpha, damping }: Weighting): Float64Array | null {
  const telling = balances.filter((delta) => delta !== 0).sort();
  if (telling.length === 0) return null;
  const [lowest] = telling;
  const least = telling.find((delta) => delta > 0) ?? -lowest;
  const shares = balances.map(
    (delta) => delta && Math.min((delta - lowest) / least + 1, WIDEST_RATIO) ** (damping / (1 - alpha)),
  );
  const total = sum(shares);
  return shares.map((share) => share && ((shares.length * share) / total) ** alpha);
}

/**
 * Sets the size of each crisp kernel, by equation 9: η = (β / 4) · the distance to the nearest other center / the
 * largest distance of a center from X̄.
 */
export function crispKernels(prototypes: Prototypes, grandMean: Float64Array, beta: number): Prototypes {
  const { clusters, centers, geometry } = prototypes;
  const features = grandMean.length;
  const centerOf = (i: number): Float64Array => centers.subarray(i * features, (i + 1) * features);
  const between = (a: Float64Array, b: Float64Array): number =>
    a.reduce((total, value, j) => total + (geometry[j] ?? 1) * (value - b[j]) ** 2, 0);
  const all = Array.from({ length: clusters }, (_, i) => centerOf(i));
  const outward = all.map((center) => between(center, grandMean));
  const farthest = Math.max(...outward);
  const eta = all.map((center) => {
    const nearest = Math.min(...all.filter((other) => other !== center).map((other) => between(center, other)));
    return clusters > 1 && farthest > 0 ? Math.min(((beta / 4) * nearest) / farthest, LARGEST_ETA) : 0;
  });
  return { ...prototypes, scalars: [Float64Array.from(eta, (own, i) => own * outward[i]), Float64Array.from(eta)] };
}
