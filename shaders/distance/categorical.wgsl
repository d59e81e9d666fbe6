// D = Σ the geometry's entry for the slot of each feature's category. One load serves four clusters.
fn distances(first: u32) -> array<vec4f, 4u * DISTANCE_QUADS> {
  var byRow: array<mat4x4f, DISTANCE_QUADS>;
  for (var j = 0u; j < FEATURES; j++) {
    let slots = vec4u(loadColumn(j));
    @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
      let quad = min(first + q, QUADS - 1u);
      byRow[q] += mat4x4f(geometry(quad, slots[0]), geometry(quad, slots[1]), geometry(quad, slots[2]), geometry(quad, slots[3]));
    }
  }
  var result: array<vec4f, 4u * DISTANCE_QUADS>;
  @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
    let byCluster = transpose(byRow[q]);
    @unroll for (var k = 0u; k < 4u; k++) {
      result[4u * q + k] = byCluster[k];
    }
  }
  return result;
}
