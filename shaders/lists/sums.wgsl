// Adds some words of rows to the sums of the clusters that they are members of.
// A workgroup takes one cluster, and each of its invocations four features.
@include parts/lists

@group(0) @binding(4) var<storage, read> members: array<u32>;
@group(0) @binding(5) var<storage, read> shares: array<f32>;
@group(0) @binding(6) var<storage, read> results: array<u32>;
// [cluster][the four tallies, then the features in fours]. Under HAS_GAPS, the centers follow in the same layout.
@group(0) @binding(7) var<storage, read_write> sums: array<vec4f>;

const WIDTH = 1u + (FEATURES + 3u) / 4u;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) size: vec3u, @builtin(local_invocation_index) lane: u32) {
  let cluster = group.z * size.y + group.y;
  let vector = group.x * LANES + lane;
  if cluster >= ALL_CLUSTERS || vector + 1u >= WIDTH {
    return;
  }
  let j = min(4u * vector + vec4u(0u, 1u, 2u, 3u), vec4u(FEATURES - 1u));
  var tallies = ZERO;
  var moments = ZERO;
  for (var word = step.first; word < step.first + step.count; word++) {
    for (var bits = members[cluster * (BATCH_ROWS / 32u) + word]; bits != 0u; bits &= bits - 1u) {
      let row = 32u * word + firstTrailingBit(bits);
      var at = row * LENGTH;
      for (; SEEN > 1u && numbers[at] != cluster; at++) {}
      let weight = shares[WEIGHTS + at];
      let ofLabel = bitcast<vec2f>(vec2u(results[COSTS + row], results[ROW_WEIGHTS + row]));
      tallies += vec4f(weight, weight * distances[at], select(vec2f(), ofLabel, results[LABELS + row] == cluster));
      var x = vec4f(valueOf(row, j.x), valueOf(row, j.y), valueOf(row, j.z), valueOf(row, j.w));
      if HAS_GAPS {
        x = select(x, sums[(ALL_CLUSTERS + cluster) * WIDTH + 1u + vector], x >= vec4f(MISSING));
      }
      moments += weight * x;
    }
  }
  if any(tallies != ZERO) {
    sums[cluster * WIDTH + 1u + vector] += moments;
    if vector == 0u {
      sums[cluster * WIDTH] += tallies;
    }
  }
}
