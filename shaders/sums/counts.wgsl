// Σ w over the rows of each category. The geometry's second band says which feature a slot belongs to.

fn operand(column: u32) -> vec4f {
  return vec4f(loadColumn(u32(geometry(0u, MOMENTS + column).x)) == vec4f(f32(column)));
}

fn addMoment(sums: vec4f, matches: vec4f, weights: mat4x4f, quad: u32, column: u32) -> vec4f {
  return addDots(sums, matches, weights);
}
