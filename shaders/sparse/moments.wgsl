// Adds a shard to the moments. Each column's cells are summed by one invocation for each quad, in row order.
@include parts/sparse

@group(0) @binding(1) var<storage, read> shard: array<u32>;
@group(0) @binding(2) var<storage, read> weights: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> moments: array<vec4f>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let own = invocation(id, groups);
  let column = own / QUADS;
  let quad = own % QUADS;
  if column >= step.items {
    return;
  }
  let end = shard[step.columnStarts + column + 1u];
  var total = ZERO;
  for (var run = shard[step.columnStarts + column]; run < end; run += RUN) {
    var part = ZERO;
    for (var cell = run; cell < min(end, run + RUN); cell++) {
      part += bitcast<f32>(shard[step.columnValues + cell]) * weights[shard[step.columnRows + cell] * QUADS + quad];
    }
    total += part;
  }
  moments[shard[step.columns + column] * QUADS + quad] += total;
}
