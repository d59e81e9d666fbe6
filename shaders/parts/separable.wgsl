// A distance that is a sum over the features, to the clusters of DISTANCE_QUADS quads from `first` on.
// Hole: term(x, v, omega, rate), from a feature, its center and weight, and the cluster's scalar 0.
fn distances(first: u32) -> array<vec4f, 4u * DISTANCE_QUADS> {
  var result: array<vec4f, 4u * DISTANCE_QUADS>;
  @unroll(FUSED) for (var j = 0u; j < FEATURES; j++) {
    let x = feature(j);
    @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
      let quad = min(first + q, QUADS - 1u);
      let fields = termFields(quad, j);
      @unroll for (var k = 0u; k < 4u; k++) {
        result[4u * q + k] += term(x, fields[0][k], fields[1][k], fields[2][k]);
      }
    }
  }
  return result;
}

// The compiler drops the loads that a term does not use.
fn termFields(quad: u32, j: u32) -> mat3x4f {
  return mat3x4f(center(quad, j), geometry(quad, j % (FIELDS - FEATURES)), scalars(quad, 0u));
}
