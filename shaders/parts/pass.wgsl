// What every kernel of a pass reads. An invocation works on four consecutive rows, one in each component of a vec4.
// Names in capitals are constants that the host puts in front; it expands `@unroll` and `@include` too.
@include parts/prototypes

// The rows of one dispatch, in blocks of 4 × LANES.
struct Slab {
  rows: u32,
  blocks: u32,
  groups: u32,
  // The number of blocks before it. The first slab of a sweep starts the totals afresh.
  firstBlock: u32,
}

@group(0) @binding(0) var<uniform> slab: Slab;
// [block][column][lane], so that neighbouring invocations read neighbouring addresses.
@group(0) @binding(1) var<storage, read> rows: array<vec4f>;
@group(0) @binding(2) var<PROTOTYPE_SPACE> prototypes: array<vec4f, PROTOTYPE_VECTORS>;
// Not 0 once the loop has converged. The rest of its batch then does nothing.
@group(0) @binding(3) var<storage, read> converged: u32;

var<private> block: u32;
var<private> lane: u32;

fn activeBlocks() -> u32 {
  return select(slab.blocks, 0u, converged != 0u);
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
