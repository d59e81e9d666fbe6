@include parts/separable

// D = Σ x ln(x / v) − x + v. The last two terms cancel over a distribution, and keep each term at 0 or more.
fn term(x: vec4f, v: f32, omega: f32, rate: f32) -> vec4f {
  return max(x * log(max(x / v, TINY)) + (v - x), ZERO);
}
