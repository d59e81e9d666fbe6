// Moves the prototypes of one quad of clusters, and notes how far their centers went.
// Hole: update.

var<private> squaredShift: vec4f;
var<private> squaredLength: vec4f;

fn moveCenter(quad: u32, j: u32, to: vec4f) {
  let step = to - center(quad, j);
  squaredShift += step * step;
  squaredLength += to * to;
  prototypes[fieldIndex(quad, j)] = to;
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x;
  if quad >= QUADS || status.converged != 0u {
    return;
  }
  update(quad);
  @unroll for (var k = 0u; k < 4u; k++) {
    status.moves[4u * quad + k] = sqrt(vec2f(squaredShift[k], squaredLength[k]));
  }
}
