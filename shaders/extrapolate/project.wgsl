// Puts a quad of extrapolated centers back on their sphere.
@include parts/sphere

fn unprojected(quad: u32, j: u32) -> vec4f {
  return center(quad, j);
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x;
  if quad >= QUADS || whole(ACTION) < BLEND {
    return;
  }
  let share = outwards(quad);
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let next = projected(quad, j, share);
    prototypes[fieldIndex(quad, j)] = next;
    notes[beforeAt(quad * FEATURES + j)] = next;
  }
}
