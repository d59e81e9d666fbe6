// The running sum of w (base + ‖x‖²) within each run of RUN rows, with x in the coordinates of `frame`.
// The base is its first `w`.
@include raw/window

@group(0) @binding(4) var<storage, read_write> running: array<f32>;
@group(0) @binding(5) var<storage, read_write> totals: array<f32>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let first = id.x * RUN;
  if first >= window.rows {
    return;
  }
  var total = 0.0;
  for (var row = first; row < min(first + RUN, window.rows); row++) {
    var squares = 0.0;
    for (var j = 0u; j < FEATURES; j++) {
      let x = working(row, j);
      squares += x * x;
    }
    if weightOf(row) > 0.0 {
      total += weightOf(row) * (frame[0].w + squares);
    }
    running[row] = total;
  }
  totals[id.x] = total;
}
