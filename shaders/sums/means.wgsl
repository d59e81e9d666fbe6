// Σ w x

// What a moment needs of the rows. It is read once for all clusters.
fn operand(column: u32) -> vec4f {
  return feature(column);
}

// Adds to one moment of four clusters. Column k of `weights` holds the rows' weights in cluster k of the quad.
fn addMoment(sums: vec4f, x: vec4f, weights: mat4x4f, quad: u32, column: u32) -> vec4f {
  return addDots(sums, x, weights);
}
