// The moments of a tiled sweep, where a cluster's moments share most of their work: a workgroup keeps MOMENT_COLUMNS of
// one quad of clusters, from FIRST_COLUMN on, over a share of the rows. The compiler drops the work of the others.
// Hole: moments(i, weights).
@include parts/weights

var<private> quad: u32;

fn slotOf(k: u32) -> u32 {
  return sumSlot(quad, TALLIES + FIRST_COLUMN + k);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  quad = group.x;
  lane = index;
  let blocks = activeBlocks();
  for (block = group.y; block < blocks; block += slab.groups) {
    enterWeights();
    for (var k = 0u; k < min(4u, CLUSTERS - 4u * quad); k++) {
      let weights = weightsIn(4u * quad + k);
      if any(weights != ZERO) {
        let own = moments(4u * quad + k, weights);
        let place = vec4f(vec4u(k) == vec4u(0u, 1u, 2u, 3u));
        @unroll for (var column = 0u; column < MOMENT_COLUMNS; column++) {
          sums[column] += place * own[min(FIRST_COLUMN + column, MOMENTS - 1u)];
        }
      }
    }
  }
  deposit(group.y);
}
