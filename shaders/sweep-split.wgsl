// A sweep but for its moments, for few clusters and many features: sums the tallies, and writes the plane of weights.
// Holes: distances and memberships.

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  lane = index;
  let blocks = activeBlocks();
  for (block = group.x; block < blocks; block += slab.groups) {
    weighRows();
    @unroll for (var i = 0u; i < CLUSTERS; i++) {
      tile[tileIndex(WEIGHT_PLANE, i)] = held(i);
    }
  }
  deposit(group.x);
}
