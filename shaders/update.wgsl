// Moves the prototypes of one quad of clusters, and notes how far their centers went.
// Hole: update. An update may have several stages, each a kernel of its own; centers move in the first only.
@include parts/update

var<private> squaredShift: vec4f;
var<private> squaredLength: vec4f;

fn moveCenter(quad: u32, j: u32, to: vec4f) {
  let step = to - center(quad, j);
  squaredShift += step * step;
  squaredLength += to * to;
  prototypes[fieldIndex(quad, j)] = to;
}

fn ownFeatures() -> vec2u {
  return vec2u(0u, atRunTime(FEATURES));
}

// Σ w x / Σ w, from the sums `means`.
fn meanOf(quad: u32, j: u32) -> vec4f {
  return average(moment(quad, j), tally(quad, MASS), center(quad, j));
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x;
  if quad >= QUADS || status.converged != 0u {
    return;
  }
  update(quad);
  if !FIRST_STAGE {
    return;
  }
  @unroll for (var k = 0u; k < 4u; k++) {
    status.moves[4u * quad + k] = sqrt(vec2f(squaredShift[k], squaredLength[k]));
  }
}
