// The second kernel of a pairwise pass: reduces each row's distances from the targets to one value.
// Holes: START and fold.

// [block][lane]
@group(0) @binding(5) var<storage, read_write> results: array<vec4f>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  let weight = rowWeight();
  var result = vec4f(START);
  for (var i = 0u; i < CLUSTERS; i++) {
    result = fold(result, tile[tileIndex(DISTANCE_PLANE, i)], i, weight);
  }
  results[block * LANES + lane] = result;
}
