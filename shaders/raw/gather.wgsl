// Copies some rows out of the window, as they are or in working coordinates.
// Each is the first of its run whose running importance exceeds a place.
@include raw/window

struct Pick {
  run: u32,
  place: f32,
}

@group(0) @binding(4) var<storage, read_write> running: array<f32>;
@group(0) @binding(5) var<storage, read_write> picks: array<Pick>;
// [pick][the row's index, then the bits of its values]
@group(0) @binding(6) var<storage, read_write> gathered: array<u32>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x >= arrayLength(&picks) {
    return;
  }
  let pick = picks[id.x];
  var row = pick.run * RUN;
  if RUN > 1u {
    // A place that has rounded up to the run's total falls on the last row with weight.
    let total = running[min(row + RUN, window.rows) - 1u];
    while running[row] <= pick.place && running[row] < total {
      row++;
    }
  }
  let start = id.x * (FEATURES + 1u);
  gathered[start] = row;
  for (var j = 0u; j < FEATURES; j++) {
    gathered[start + 1u + j] = select(bitsAt(row, j), bitcast<u32>(working(row, j)), IS_WORKING);
  }
}
