// The second kernel of a tiled sweep: turns the plane of distances into one plane for each tally.
// Hole: memberships.

var<private> rowWeights: vec4f;

fn emit(i: u32, distance: vec4f, share: Share) {
  let tallies = talliesOf(share, distance, rowWeights);
  @unroll for (var k = 0u; k < TALLIES; k++) {
    tile[tileIndex(k, i)] = tallies[k];
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  if block < activeBlocks() {
    rowWeights = rowWeight();
    memberships();
  }
}
