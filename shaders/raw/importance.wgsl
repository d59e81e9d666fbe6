// The running sum of w (base + ‖(x − offset) · factor‖²) within each run of RUN rows, with x in working coordinates.
@include raw/window

@group(0) @binding(4) var<storage, read_write> running: array<f32>;
@group(0) @binding(5) var<storage, read_write> totals: array<f32>;
// For each feature: the offset, the factor and the base.
@group(0) @binding(6) var<storage, read_write> given: array<vec4f>;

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
      let x = (working(row, j) - given[j].x) * given[j].y;
      squares += x * x;
    }
    if weightOf(row) > 0.0 {
      total += weightOf(row) * (given[0].z + squares);
    }
    running[row] = total;
  }
  totals[id.x] = total;
}
