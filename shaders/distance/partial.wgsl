// D = (p / n) Σ (x − v)², over the n of its p features that a row has
fn distances(first: u32) -> array<vec4f, 4u * DISTANCE_QUADS> {
  var result: array<vec4f, 4u * DISTANCE_QUADS>;
  var present = ZERO;
  @unroll(FUSED) for (var j = 0u; j < FEATURES; j++) {
    let has = vec4f(feature(j) < vec4f(MISSING));
    let x = has * feature(j);
    present += has;
    @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
      let v = center(min(first + q, QUADS - 1u), j);
      @unroll for (var k = 0u; k < 4u; k++) {
        let difference = x - has * v[k];
        result[4u * q + k] += difference * difference;
      }
    }
  }
  let factor = f32(FEATURES) / max(present, vec4f(1.0));
  @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
    @unroll for (var k = 0u; k < 4u; k++) {
      result[4u * q + k] *= factor;
    }
  }
  return result;
}
