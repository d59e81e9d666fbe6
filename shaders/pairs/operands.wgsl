// What the kernels that compare rows with targets share. Both lie in quads, with a vector for each feature.

struct Slab {
  rows: u32,
  // The targets that are compared, in whole quads.
  targets: u32,
  rowWidth: u32,
  targetWidth: u32,
  // The first pair of this dispatch and how many it has, and the steps of the rows that it takes.
  firstPair: u32,
  pairs: u32,
  firstStep: u32,
  endStep: u32,
}

@group(0) @binding(0) var<uniform> slab: Slab;
@group(0) @binding(1) var<storage, read> rows: array<vec4f>;
@group(0) @binding(2) var<storage, read> targets: array<vec4f>;
