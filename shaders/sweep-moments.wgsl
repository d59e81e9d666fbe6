// The moments of a split or tiled sweep, a matrix product: a workgroup keeps the sums of MOMENT_QUADS quads of
// clusters × MOMENT_COLUMNS moments in registers, over a share of the rows.
// Holes: operand and addMoment.
@include parts/weights

var<private> firstQuad: u32;
var<private> firstColumn: u32;

fn slotOf(k: u32) -> u32 {
  return sumSlot(firstQuad + k / MOMENT_COLUMNS, TALLIES + firstColumn + k % MOMENT_COLUMNS);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  firstQuad = group.x * MOMENT_QUADS;
  // The last tile overlaps the one before, and both write the same sums there.
  firstColumn = min(group.y * MOMENT_COLUMNS, MOMENTS - MOMENT_COLUMNS);
  lane = index;
  let blocks = activeBlocks();
  for (block = group.z; block < blocks; block += slab.groups) {
    enterWeights();
    var weights: array<mat4x4f, MOMENT_QUADS>;
    @unroll for (var q = 0u; q < MOMENT_QUADS; q++) {
      weights[q] = weightsInQuad(min(firstQuad + q, QUADS - 1u));
    }
    @unroll for (var k = 0u; k < MOMENT_COLUMNS; k++) {
      let column = firstColumn + k;
      let value = operand(column);
      @unroll for (var q = 0u; q < MOMENT_QUADS; q++) {
        const at = q * MOMENT_COLUMNS + k;
        sums[at] = addMoment(sums[at], value, weights[q], min(firstQuad + q, QUADS - 1u), column);
      }
    }
  }
  deposit(group.z);
}
