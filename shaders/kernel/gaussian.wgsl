// K = exp(−rate ‖x − y‖²)
fn kernelValues(quad: u32) -> mat4x4f {
  var values: mat4x4f;
  @unroll(NARROW) for (var j = 0u; j < FEATURES; j++) {
    let x = feature(j);
    let y = field(quad, j);
    @unroll for (var k = 0u; k < 4u; k++) {
      values[k] += (x - y[k]) * (x - y[k]);
    }
  }
  @unroll for (var k = 0u; k < 4u; k++) {
    // Values below 2⁻⁵⁰ are 0, so that none makes a subnormal product with its coefficient.
    let exponent = piece.rate * values[k];
    values[k] = select(ZERO, exp(-min(exponent, vec4f(35.0))), exponent < vec4f(34.657));
  }
  return values;
}
