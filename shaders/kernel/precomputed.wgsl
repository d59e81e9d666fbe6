// A target's first field is its column in the rows.
fn kernelValues(quad: u32) -> mat4x4f {
  let columns = vec4u(field(quad, 0u));
  return mat4x4f(loadColumn(columns[0]), loadColumn(columns[1]), loadColumn(columns[2]), loadColumn(columns[3]));
}
