// The first stage of an update in a feature space.
// An invocation moves one feature or one coefficient of a quad of clusters. Hole: update.
@include expansion/basis
@include parts/update

var<private> own: u32;

fn ownFeatures() -> vec2u {
  return vec2u(own, own + 1u);
}

fn moveCenter(quad: u32, j: u32, to: vec4f) {
  prototypes[fieldIndex(quad, j)] = to;
}

fn meanOf(quad: u32, j: u32) -> vec4f {
  var sum = moment(quad, min(j, FEATURES - 1u));
  if j >= FEATURES {
    sum = notes[quad * BASIS + j - FEATURES];
  }
  return average(sum, tally(quad, MASS), center(quad, j));
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  own = id.x;
  if own < FEATURES + BASIS && status.converged == 0u {
    update(id.y);
  }
}
