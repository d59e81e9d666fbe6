// K = (rate x·y + offset)^DEGREE
fn kernelValues(quad: u32) -> mat4x4f {
  var values: mat4x4f;
  @unroll(NARROW) for (var j = 0u; j < FEATURES; j++) {
    let x = feature(j);
    let y = field(quad, j);
    values += mat4x4f(x * y[0], x * y[1], x * y[2], x * y[3]);
  }
  @unroll for (var k = 0u; k < 4u; k++) {
    let base = piece.rate * values[k] + piece.offset;
    values[k] = base;
    @unroll for (var power = 1u; power < DEGREE; power++) {
      values[k] *= base;
    }
  }
  return values;
}
