// Σ w K g, Σ w K and Σ w σ²(2 − 2K), with g = x − v. Scalar 0 is the rate, 1 / 2σ².

fn operand(column: u32) -> vec4f {
  return feature(column % FEATURES);
}

fn addMoment(sums: vec4f, x: vec4f, weights: mat4x4f, quad: u32, column: u32) -> vec4f {
  let v = center(quad, column % FEATURES);
  let rate = scalars(quad, 0u);
  let band = column / FEATURES;
  var result: vec4f;
  @unroll for (var k = 0u; k < 4u; k++) {
    let difference = x - v[k];
    let kernel = decay(rate[k] * difference * difference) * select(ONE, difference, band == 0u);
    result[k] = addDot(sums[k], weights[k], select(kernel, kernelSquare(difference, rate[k]), band == 2u));
  }
  return result;
}
