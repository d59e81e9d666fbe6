const ZERO = vec4f(0.0);
const ONE = vec4f(1.0);
// Adapters differ on the subnormal numbers below this.
const TINY = vec4f(2e-38);

// sum + a · b, as four multiply-adds. With `dot` it would be five instructions.
fn addDot(sum: f32, a: vec4f, b: vec4f) -> f32 {
  return sum + a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

// sums + a · each column of b
fn addDots(sums: vec4f, a: vec4f, b: mat4x4f) -> vec4f {
  return vec4f(addDot(sums.x, a, b[0]), addDot(sums.y, a, b[1]), addDot(sums.z, a, b[2]), addDot(sums.w, a, b[3]));
}

// xʸ for x ≥ 0. Adapters differ on pow(0, y), and a large y would magnify any error in log2(1).
fn raise(x: vec4f, y: f32) -> vec4f {
  let raised = exp2(clamp(y * log2(max(x, TINY)), vec4f(-150.0), vec4f(126.0)));
  return select(raised, x, (x == ZERO) | (x == ONE));
}

// e⁻ˣ for x ≥ 0.
fn decay(x: vec4f) -> vec4f {
  return exp(-min(x, vec4f(104.0)));
}

// nearest / distance, and exactly 1 where the distance is no larger, so also where both are 0.
fn ratio(nearest: vec4f, distance: vec4f) -> vec4f {
  return select(nearest / max(distance, TINY), ONE, distance <= nearest);
}

// σ²(2 − 2K) with K = exp(−z) and z = rate · difference², as difference² (1 − K) / z.
// For a small z the series avoids cancellation.
fn kernelSquare(difference: vec4f, rate: f32) -> vec4f {
  let z = rate * difference * difference;
  let small = min(z, vec4f(0.25));
  let series = 1.0 - small / 2.0 * (1.0 - small / 3.0 * (1.0 - small / 4.0 * (1.0 - small / 5.0 * (1.0 - small / 6.0))));
  return difference * difference * select((1.0 - decay(z)) / max(z, TINY), series, z < vec4f(0.25));
}
