// Spreads the weights in a shard's lists over a plane, which has 0 for a cluster outside a row's list.
@include parts/sparse

@group(0) @binding(1) var<storage, read> numbers: array<u32>;
// The memberships and then the weights, as shaders/lists/shares.wgsl leaves them.
@group(0) @binding(2) var<storage, read> shares: array<f32>;
@group(0) @binding(3) var<storage, read_write> plane: array<vec4f>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let own = invocation(id, groups);
  let row = own / QUADS;
  if row >= step.items {
    return;
  }
  let first = 4u * (own % QUADS);
  let clusters = first + vec4u(0u, 1u, 2u, 3u);
  var weights = ZERO;
  for (var place = select(0u, first, IS_WHOLE); place < select(LENGTH, min(LENGTH, first + 4u), IS_WHOLE); place++) {
    let at = row * LENGTH + place;
    weights = select(weights, vec4f(shares[BATCH_ROWS * LENGTH + at]), clusters == vec4u(numbers[at]));
  }
  plane[own] = weights;
}
