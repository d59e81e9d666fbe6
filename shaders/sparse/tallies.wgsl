// Adds each run of a shard's rows to its own lines of mass, scatter and cost. The host adds up the runs.
@include parts/sparse

@group(0) @binding(1) var<storage, read> distances: array<vec4f>;
@group(0) @binding(2) var<storage, read> weights: array<vec4f>;
// The planes of labels, totals and costs that shaders/lists/shares.wgsl leaves.
@group(0) @binding(3) var<storage, read> results: array<u32>;
@group(0) @binding(4) var<storage, read_write> tallies: array<vec4f>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let own = invocation(id, groups);
  let run = own / QUADS;
  let quad = own % QUADS;
  if run * RUN_ROWS >= step.items {
    return;
  }
  var mass = ZERO;
  var scatter = ZERO;
  var cost = ZERO;
  for (var row = run * RUN_ROWS; row < min(step.items, (run + 1u) * RUN_ROWS); row++) {
    let weight = weights[row * QUADS + quad];
    mass += weight;
    scatter += weight * distances[row * QUADS + quad];
    let isLabel = 4u * quad + vec4u(0u, 1u, 2u, 3u) == vec4u(results[row]);
    cost += select(ZERO, vec4f(bitcast<f32>(results[2u * BATCH_ROWS + row])), isLabel);
  }
  let at = 3u * run * QUADS + quad;
  tallies[at] += mass;
  tallies[at + QUADS] += scatter;
  tallies[at + 2u * QUADS] += cost;
}
