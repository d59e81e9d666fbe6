import type { KernelName } from '../../engine/kernel-product.js';
import type { DistanceName, RuleName, SumsName } from '../../engine/parts.js';
import type { ReductionName } from '../../engine/passes.js';
import { categorical } from './distance/categorical.js';
import { ellipse } from './distance/ellipse.js';
import { euclidean } from './distance/euclidean.js';
import { gaussian } from './distance/gaussian.js';
import { kl } from './distance/kl.js';
import { mahalanobis } from './distance/mahalanobis.js';
import { partial } from './distance/partial.js';
import { polyline } from './distance/polyline.js';
import { quadric } from './distance/quadric.js';
import { weighted } from './distance/weighted.js';
import { gaussian as gaussianKernel } from './kernel/gaussian.js';
import { polynomial } from './kernel/polynomial.js';
import { precomputed } from './kernel/precomputed.js';
import { anchored } from './membership/anchored.js';
import { banded } from './membership/banded.js';
import { entropy } from './membership/entropy.js';
import { epcm } from './membership/epcm.js';
import { exponential } from './membership/exponential.js';
import { fcs } from './membership/fcs.js';
import { fpcm } from './membership/fpcm.js';
import { fuzzy } from './membership/fuzzy.js';
import { hard } from './membership/hard.js';
import { noise } from './membership/noise.js';
import { pfcm } from './membership/pfcm.js';
import { possibilistic } from './membership/possibilistic.js';
import { sparse } from './membership/sparse.js';
import { denser } from './pairwise/denser.js';
import { lengths } from './pairwise/lengths.js';
import { nearest } from './pairwise/nearest.js';
import { within } from './pairwise/within.js';
import type { Accumulate, Distance, KernelValue, Membership, Reduction } from './parts.js';
import { counts } from './sums/counts.js';
import { covariances } from './sums/covariances.js';
import { filled } from './sums/filled.js';
import { gaussians } from './sums/gaussians.js';
import { matches } from './sums/matches.js';
import { means } from './sums/means.js';
import { monomials } from './sums/monomials.js';

export const DISTANCE_FORMULAS: Record<DistanceName, Distance> = {
  euclidean,
  partial,
  weighted,
  mahalanobis,
  kl,
  gaussian,
  categorical,
  polyline,
  ellipse,
  quadric,
};
export const MEMBERSHIPS: Record<RuleName, Membership> = {
  hard,
  fuzzy,
  anchored,
  entropy,
  fcs,
  noise,
  possibilistic,
  exponential,
  sparse,
  banded,
  pfcm,
  fpcm,
  epcm,
};
export const ACCUMULATORS: Record<SumsName, Accumulate> = {
  means,
  filled,
  covariances,
  gaussians,
  variances: covariances,
  counts,
  matches,
  monomials,
};
export const REDUCTIONS: Record<ReductionName, Reduction> = { within, nearest, denser, lengths };
export const KERNELS: Record<KernelName, KernelValue> = { gaussian: gaussianKernel, polynomial, precomputed };
