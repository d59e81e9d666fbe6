// Σ w xᵃ yᵇ zᶜ of the difference from the center, up to degree 4, with the last exponent changing fastest.
fn moments(i: u32, weights: vec4f) -> array<f32, MOMENTS> {
  var difference: array<vec4f, 3>;
  @unroll for (var j = 0u; j < FEATURES; j++) {
    difference[j] = loadColumn(j) - center(i / 4u, j)[i % 4u];
  }
  var result: array<f32, MOMENTS>;
  var column = 0u;
  var first = weights;
  @unroll for (var a = 0u; a < 5u; a++) {
    var second = first;
    @unroll for (var b = 0u; b < 5u; b++) {
      var third = second;
      @unroll for (var c = 0u; c < 5u; c++) {
        if a + b + c <= 4u && (FEATURES == 3u || c == 0u) {
          result[column] = dot(third, ONE);
          column++;
        }
        third *= difference[2];
      }
      second *= difference[1];
    }
    first *= difference[0];
  }
  return result;
}
