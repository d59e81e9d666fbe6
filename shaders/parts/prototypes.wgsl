// The prototypes are a header with the rule's constants, then [quad of clusters][field].

fn fuzzifier() -> f32 {
  return prototypes[0].x;
}

// 1 / (m − 1), taken in f64: m itself may be too near 1 for f32.
fn power() -> f32 {
  return prototypes[0].y;
}

fn fieldIndex(quad: u32, field: u32) -> u32 {
  return HEADER_VECTORS + quad * FIELDS + field;
}

// One feature of four centers.
fn center(quad: u32, j: u32) -> vec4f {
  return prototypes[fieldIndex(quad, j)];
}
