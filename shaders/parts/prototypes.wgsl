// The prototypes are a header with the rule's constants, then [quad of clusters][field].
// The fields are the center, the geometry and the scalars. Last comes ‖v‖² for each quad, if a sweep needs that.

struct Constants {
  m: f32,
  eta: f32,
  // 1 / (m − 1) and 1 / (η − 1), taken in f64: the exponents themselves may be too near 1 for f32.
  power: f32,
  etaPower: f32,
  a: f32,
  b: f32,
  alpha: f32,
}

fn constants() -> Constants {
  let first = prototypes[0];
  let second = prototypes[1];
  return Constants(first.x, first.y, first.z, first.w, second.x, second.y, second.z);
}

fn fieldIndex(quad: u32, field: u32) -> u32 {
  return HEADER_VECTORS + quad * FIELDS + field;
}

fn lengthIndex(quad: u32) -> u32 {
  return fieldIndex(QUADS, quad);
}

// One feature of four centers.
fn center(quad: u32, j: u32) -> vec4f {
  return prototypes[fieldIndex(quad, j)];
}

fn geometry(quad: u32, entry: u32) -> vec4f {
  return prototypes[fieldIndex(quad, FEATURES + entry)];
}

fn scalars(quad: u32, k: u32) -> vec4f {
  return prototypes[fieldIndex(quad, FIELDS - SCALARS + k)];
}

// One scalar of one cluster.
fn scalar(i: u32, k: u32) -> f32 {
  return scalars(i / 4u, k)[i % 4u];
}
