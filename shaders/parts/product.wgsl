// What the kernels of a kernel product share. An invocation works on four consecutive rows, and a run of targets.

// The rows and the targets of one dispatch.
struct Piece {
  firstBlock: u32,
  blocks: u32,
  // Values in a row, and in a row of the results.
  width: u32,
  resultWidth: u32,
  // Where these targets begin among all, and how many they are, in quads.
  firstQuad: u32,
  quads: u32,
  rate: f32,
  offset: f32,
  // The quad of `targets` at which they begin.
  firstRecord: u32,
}

@group(0) @binding(0) var<uniform> piece: Piece;
// [block][column][lane], like the results.
@group(0) @binding(1) var<storage, read> rows: array<vec4f>;
// [quad of targets][features, then coefficients]
@group(0) @binding(2) var<storage, read> targets: array<vec4f>;
@group(0) @binding(3) var<storage, read> keep: array<f32>;
// [run][block][column][lane]
@group(0) @binding(4) var<storage, read_write> partials: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> results: array<vec4f>;

var<private> block: u32;
var<private> lane: u32;
var<private> held: array<vec4f, HELD>;

fn loadColumn(column: u32) -> vec4f {
  return rows[(block * piece.width + column) * LANES + lane];
}

fn enter(group: u32, index: u32) {
  block = piece.firstBlock + group;
  lane = index;
  @unroll for (var j = 0u; j < HELD; j++) {
    held[j] = loadColumn(j);
  }
}

// Narrow rows stay in registers.
fn feature(j: u32) -> vec4f {
  if NARROW {
    return held[j % HELD];
  }
  return loadColumn(j);
}

fn field(quad: u32, at: u32) -> vec4f {
  return targets[(piece.firstRecord + quad) * (FEATURES + COLUMNS) + at];
}

fn runEnd(run: u32) -> u32 {
  return min((run + 1u) * RUN_QUADS, piece.quads);
}

fn partialIndex(run: u32, column: u32) -> u32 {
  return ((run * piece.blocks + block) * COLUMNS + column) * LANES + lane;
}

fn resultIndex(column: u32) -> u32 {
  return (block * piece.resultWidth + column) * LANES + lane;
}
