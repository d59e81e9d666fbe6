@include parts/no-pool

// u = clamp(r^(1/(m − 1)), α, 1) with r = μ / D, and w = uᵐ = u r above the baseline α and 0 on it. Scalar 0 is μ.
// The cost is uᵐ D + m μ (1 − u), with D cut off where u reaches the baseline.
fn shareOf(row: Pool, i: u32, distance: vec4f) -> Share {
  let rule = constants();
  let alpha = vec4f(rule.alpha);
  let mu = vec4f(scalar(i, 0u));
  let r = ratio(mu, distance);
  let u = max(select(raise(r, rule.power), r, M_IS_TWO), alpha);
  let cost = u * min(distance, mu) + rule.m * mu * (1.0 - u);
  return typicalShare(u, u, select(ZERO, u * r, u > alpha), cost);
}
