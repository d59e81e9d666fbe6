// D = ‖x − v‖², to the clusters of DISTANCE_QUADS quads from `first` on.
fn distances(first: u32) -> array<vec4f, 4u * DISTANCE_QUADS> {
  var result: array<vec4f, 4u * DISTANCE_QUADS>;
  @unroll(FUSED) for (var j = 0u; j < FEATURES; j++) {
    let x = feature(j);
    @unroll for (var quad = 0u; quad < DISTANCE_QUADS; quad++) {
      let v = center(min(first + quad, QUADS - 1u), j);
      @unroll for (var k = 0u; k < 4u; k++) {
        let gap = x - v[k];
        result[4u * quad + k] += gap * gap;
      }
    }
  }
  return result;
}
