// Before a sweep that takes its distances from products: ‖v‖² of a quad of centers.

// The features in one f32 run.
const RUN = 32u;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x;
  if quad >= QUADS || status.converged != 0u {
    return;
  }
  var total = ZERO;
  for (var first = 0u; first < atRunTime(FEATURES); first += RUN) {
    var run = ZERO;
    for (var j = first; j < min(first + RUN, FEATURES); j++) {
      run += center(quad, j) * center(quad, j);
    }
    total += run;
  }
  prototypes[lengthIndex(quad)] = total;
}
