// What every kernel of a pass reads. An invocation works on four consecutive rows, one in each component of a vec4.
// Names in capitals are constants that the host puts in front; it expands `@unroll` and `@include` too.
@include parts/prototypes

// The rows of one dispatch, in blocks of 4 × LANES.
struct Slab {
  rows: u32,
  blocks: u32,
  // Among how many workgroups the rows are shared for the moments, and for the tallies.
  groups: u32,
  tallyGroups: u32,
  // Among how many the clusters are shared for the distances.
  parts: u32,
  // How many planes an assignment fills.
  keptPlanes: u32,
  // The number of blocks before it. The first slab of a sweep starts the totals afresh.
  firstBlock: u32,
}

@group(0) @binding(0) var<uniform> slab: Slab;
// [block][column][lane], so that neighbouring invocations read neighbouring addresses.
@group(0) @binding(1) var<storage, read> rows: array<vec4f>;
@group(0) @binding(2) var<PROTOTYPE_SPACE> prototypes: array<vec4f, PROTOTYPE_VECTORS>;
// Not 0 once the loop has converged. The rest of its batch then does nothing.
@group(0) @binding(3) var<storage, read> converged: u32;

// Up to three values for each row, which sum up its distances from some clusters.
alias Pool = mat3x4f;

var<private> block: u32;
var<private> lane: u32;

fn activeBlocks() -> u32 {
  return select(slab.blocks, 0u, converged != 0u);
}

// A value that the compiler cannot see through, since it does not know that this mask is always 0.
fn opaque(value: vec4f) -> vec4f {
  return bitcast<vec4f>(bitcast<vec4u>(value) ^ vec4u(converged >> 1u));
}

// The same for the bound of a loop, which would take too many registers if it were unrolled.
fn atRunTime(bound: u32) -> u32 {
  return bound + (converged >> 1u);
}

fn loadColumn(column: u32) -> vec4f {
  return rows[(block * COLUMNS + column) * LANES + lane];
}

// 0 for the padding after the last row.
fn rowWeight() -> vec4f {
  if WEIGHTED {
    return loadColumn(FEATURES);
  }
  let row = 4u * (block * LANES + lane) + vec4u(0u, 1u, 2u, 3u);
  return vec4f(row < vec4u(slab.rows));
}
