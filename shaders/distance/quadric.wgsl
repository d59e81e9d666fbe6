// The distance to f(y) = Σ λ y² + b y + c = 0, where y is the difference along the quadric's own axes,
// and to the ball of the radius in scalar 1. It is the largest value of the Lagrange dual, which is concave:
// 2 t f − t² Σ G² / (1 + 2 t λ). The geometry is the axes, then λ, b and c.

fn entry(i: u32, at: u32) -> f32 {
  return geometry(i / 4u, at)[i % 4u];
}

fn toQuadric(i: u32) -> vec4f {
  const LAMBDA = FEATURES * FEATURES;
  var f = vec4f(entry(i, LAMBDA + 2u * FEATURES));
  var squares: array<vec4f, FEATURES>;
  var radius = ZERO;
  @unroll for (var j = 0u; j < FEATURES; j++) {
    var y = ZERO;
    @unroll for (var k = 0u; k < FEATURES; k++) {
      y += entry(i, j * FEATURES + k) * (loadColumn(k) - center(i / 4u, k)[i % 4u]);
    }
    let slope = entry(i, LAMBDA + j) * y + entry(i, LAMBDA + FEATURES + j);
    let gradient = slope + entry(i, LAMBDA + j) * y;
    f += slope * y;
    squares[j] = gradient * gradient;
    radius += y * y;
  }
  let side = select(ONE, -ONE, f < ZERO);
  f = abs(f);
  var low = ZERO;
  var high = vec4f(1e12);
  var steep = vec4f(1e-24);
  @unroll for (var j = 0u; j < FEATURES; j++) {
    high = min(high, 0.49995 / max(-side * entry(i, LAMBDA + j), vec4f(1e-13)));
    steep += squares[j];
  }
  var t = min(f / steep, 0.9 * high);
  var best = ZERO;
  for (var step = 0u; step < QUADRIC_STEPS; step++) {
    var dual = 2.0 * f;
    var rise = f;
    var bend = vec4f(1e-24);
    @unroll for (var j = 0u; j < FEATURES; j++) {
      let inverse = 1.0 / (1.0 + 2.0 * t * side * entry(i, LAMBDA + j));
      let term = squares[j] * inverse;
      dual -= t * term;
      rise -= 0.5 * t * term * (1.0 + inverse);
      bend += term * inverse * inverse;
    }
    best = max(best, t * dual);
    low = select(low, t, rise > ZERO);
    high = select(t, high, rise > ZERO);
    let next = t + rise / bend;
    t = select(0.5 * (low + high), next, (next >= low) & (next <= high));
  }
  let beyond = max(sqrt(radius) - scalar(i, 1u), ZERO);
  return best + beyond * beyond;
}

fn distances(first: u32) -> array<vec4f, 4u * DISTANCE_QUADS> {
  var result: array<vec4f, 4u * DISTANCE_QUADS>;
  for (var k = 0u; k < 4u * DISTANCE_QUADS; k++) {
    result[k] = toQuadric(min(4u * first + k, CLUSTERS - 1u));
  }
  return result;
}
