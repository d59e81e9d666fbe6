// D = ‖U (x − v)‖², where the geometry holds the upper triangle of U, row by row.
fn distances(first: u32) -> array<vec4f, 4u * DISTANCE_QUADS> {
  var result: array<vec4f, 4u * DISTANCE_QUADS>;
  var entry = 0u;
  for (var row = 0u; row < FEATURES; row++) {
    var whitened = array<vec4f, 4u * DISTANCE_QUADS>();
    for (var j = row; j < FEATURES; j++) {
      let x = loadColumn(j);
      @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
        let v = center(min(first + q, QUADS - 1u), j);
        let factor = geometry(min(first + q, QUADS - 1u), entry);
        @unroll for (var k = 0u; k < 4u; k++) {
          whitened[4u * q + k] += factor[k] * (x - v[k]);
        }
      }
      entry++;
    }
    @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
      @unroll for (var k = 0u; k < 4u; k++) {
        result[4u * q + k] += whitened[4u * q + k] * whitened[4u * q + k];
      }
    }
  }
  return result;
}
