import { mulAdd, splat } from '../math';
import {
  clusters,
  costs,
  distances,
  etaPower,
  fuzzyWeight,
  LINE,
  typicalities,
  typicalWeight,
  VECTOR,
  weights,
} from '../tile';
import { fuzzy, settleWeights } from './fuzzy';
import { findTypicalities } from './possibilistic';

/**
 * u is fuzzy, t is possibilistic in b D / γ, and w = a uᵐ + b t^η. Scalar 0 is γ.
 * The cost w D + γ (1 − t)^η is (a uᵐ + b t^(η − 1)) D.
 */
export function pfcm(): void {
  const b = splat(typicalWeight);
  fuzzy();
  settleWeights(fuzzyWeight);
  const lessOne = findTypicalities(typicalWeight, etaPower);
  for (let at: usize = 0; at < clusters * LINE; at += VECTOR) {
    const fuzzyPart = v128.load(weights + at);
    const raised = f32x4.mul(b, v128.load(lessOne + at));
    v128.store(weights + at, mulAdd(raised, v128.load(typicalities + at), fuzzyPart));
    v128.store(costs + at, f32x4.mul(f32x4.add(fuzzyPart, raised), v128.load(distances + at)));
  }
}
