// What the kernels of sparse rows share. A table has a line of QUADS vectors for each feature, and a plane has one for
// each row of a shard. An invocation mostly takes one vector of a line, so that neighbours read memory in order.

struct Step {
  // How many rows, columns or blocks of features there are.
  items: u32,
  // The clusters that this dispatch takes, where a row's are cut into parts.
  first: u32,
  count: u32,
  // Where each array of the shard begins: `SHARD_ARRAYS` in backends/sparse-layout.ts.
  starts: u32,
  lengths: u32,
  entropies: u32,
  weights: u32,
  indices: u32,
  values: u32,
  columns: u32,
  columnStarts: u32,
  columnRows: u32,
  columnValues: u32,
}

@group(0) @binding(0) var<uniform> step: Step;

// The number of an invocation in a dispatch of two dimensions.
fn invocation(id: vec3u, groups: vec3u) -> u32 {
  return id.y * groups.x * LANES + id.x;
}

// A square in fixed point, as a whole number and a fraction. Whole numbers add up exactly, so a center's squares
// outside a row's cells are all of them less those inside, with no cancellation.
struct Fixed {
  whole: vec4u,
  fraction: vec4f,
}

// `scale` is a power of two that brings the center's squared length near 2³⁰.
fn addSquare(sum: Fixed, value: vec4f, scale: vec4f) -> Fixed {
  // The bound keeps a compiler from fusing the product with the subtraction below.
  let square = min(value * value * scale, vec4f(2147483648.0));
  return Fixed(sum.whole + vec4u(square), sum.fraction + (square - floor(square)));
}
