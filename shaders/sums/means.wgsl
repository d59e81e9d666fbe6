// Σ w x

// What a moment needs of the rows. It is read once for all clusters.
fn operand(column: u32) -> vec4f {
  return feature(column);
}

// One moment of four clusters. Column k of `weights` holds the rows' weights in cluster k of the quad.
fn moment(x: vec4f, weights: mat4x4f, quad: u32, column: u32) -> vec4f {
  return x * weights;
}
