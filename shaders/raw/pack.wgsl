// Brings rows into working coordinates, and lays them out as the other passes read them.
// An invocation has RUN columns of four rows.
@include raw/window

// [block][column][lane]
@group(0) @binding(4) var<storage, read_write> shard: array<vec4f>;
// Not 0 once a value has been too far from the frame's origin.
@group(0) @binding(5) var<storage, read_write> isFar: atomic<u32>;

// The padding after the last row is 0.
fn cell(row: u32, column: u32) -> f32 {
  if row >= window.end {
    return 0.0;
  }
  if column == FEATURES {
    return weightOf(row);
  }
  return working(row, column);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let row = window.first + 4u * (group.x * LANES + lane);
  var largest = ZERO;
  for (var column = group.y * RUN; column < min((group.y + 1u) * RUN, COLUMNS); column++) {
    let values = vec4f(cell(row, column), cell(row + 1u, column), cell(row + 2u, column), cell(row + 3u, column));
    shard[((window.block + group.x) * COLUMNS + column) * LANES + lane] = values;
    largest = max(largest, abs(values));
  }
  if any(largest > vec4f(LARGEST_WORKING)) {
    atomicStore(&isFar, 1u);
  }
}
