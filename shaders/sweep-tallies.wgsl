// The third kernel of a tiled sweep: adds up the tallies of one quad of clusters over a share of the rows.

var<private> quad: u32;

fn slotOf(k: u32) -> u32 {
  return sumSlot(quad, k);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  quad = group.x;
  lane = index;
  let blocks = activeBlocks();
  for (block = group.y; block < blocks; block += slab.groups) {
    @unroll for (var k = 0u; k < TALLIES; k++) {
      sums[k] += vec4f(1.0) * loadQuad(k, quad);
    }
  }
  deposit(group.y);
}
