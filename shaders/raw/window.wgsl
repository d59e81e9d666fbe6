// What the passes over the rows as the user gave them share: a window of row-major f32 rows, and their weights.
// If IS_PACKED, the window is a piece of a shard instead, as `pack` has left it.

struct Window {
  rows: u32,
  // The rows that `pack` takes, from `first` to `end`, and the block of the shard that the first of them goes to.
  first: u32,
  end: u32,
  block: u32,
}

@group(0) @binding(0) var<uniform> window: Window;
// The bits of the values, since WGSL promises nothing about NaN as a float.
@group(0) @binding(1) var<storage, read> cells: array<u32>;
@group(0) @binding(2) var<storage, read> weights: array<f32>;
// For each feature: the f32 nearest to its offset, its factor, and the rest of the offset times that factor.
@group(0) @binding(3) var<storage, read> frame: array<vec4f>;

const COLUMNS = FEATURES + u32(WEIGHTED);
const BLOCK_ROWS = 4u * LANES;

fn bitsAt(row: u32, j: u32) -> u32 {
  if IS_PACKED {
    return cells[(row / BLOCK_ROWS * COLUMNS + j) * BLOCK_ROWS + row % BLOCK_ROWS];
  }
  return cells[row * FEATURES + j];
}

fn weightOf(row: u32) -> f32 {
  if WEIGHTED && IS_PACKED {
    return bitcast<f32>(bitsAt(row, FEATURES));
  }
  if WEIGHTED {
    return weights[row];
  }
  return 1.0;
}

// The offset is taken away first, which is exact for a value near it.
fn working(row: u32, j: u32) -> f32 {
  if IS_PACKED {
    return bitcast<f32>(bitsAt(row, j));
  }
  let own = frame[j];
  return (bitcast<f32>(bitsAt(row, j)) - own.x) * own.y - own.z;
}
