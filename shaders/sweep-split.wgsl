// A sweep but for its moments, for few clusters and many features: sums the tallies, and writes the plane of weights,
// or the labels. Holes: distances and the rule.
@include parts/tile
@include parts/private-tallies

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  lane = index;
  let blocks = activeBlocks();
  for (block = group.x; block < blocks; block += slab.tallyGroups) {
    let pool = weighRows();
    if BY_LABEL {
      storePool(0u, pool);
    } else {
      @unroll for (var i = 0u; i < CLUSTERS; i++) {
        tile[tileIndex(0u, i)] = weights[i / 4u][i % 4u];
      }
    }
  }
  deposit(group.x);
}
