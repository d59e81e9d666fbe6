// Σ w g, then bands of Σ w gⱼ gₖ, with g = x − v.

// The feature k of a column. In the first band there is none, and any will do.
fn partner(column: u32) -> u32 {
  return (column + column / FEATURES + FEATURES - 1u) % FEATURES;
}

fn operand(column: u32) -> mat2x4f {
  return mat2x4f(feature(column % FEATURES), feature(partner(column)));
}

fn addMoment(sums: vec4f, x: mat2x4f, weights: mat4x4f, quad: u32, column: u32) -> vec4f {
  let own = center(quad, column % FEATURES);
  let other = center(quad, partner(column));
  var result: vec4f;
  @unroll for (var k = 0u; k < 4u; k++) {
    result[k] = addDot(sums[k], weights[k], (x[0] - own[k]) * select(x[1] - other[k], ONE, column < FEATURES));
  }
  return result;
}
