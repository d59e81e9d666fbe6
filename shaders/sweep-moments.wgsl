// The moments of a split or tiled sweep, a matrix product: a workgroup keeps the sums of MOMENT_QUADS quads of
// clusters × MOMENT_COLUMNS moments in registers, over a share of the rows.
// Holes: operand and moment.

var<private> firstQuad: u32;
var<private> firstColumn: u32;

fn slotOf(k: u32) -> u32 {
  return sumSlot(firstQuad + k / MOMENT_COLUMNS, TALLIES + firstColumn + k % MOMENT_COLUMNS);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  firstQuad = group.x * MOMENT_QUADS;
  firstColumn = group.y * MOMENT_COLUMNS;
  lane = index;
  let blocks = activeBlocks();
  for (block = group.z; block < blocks; block += slab.groups) {
    var weights: array<mat4x4f, MOMENT_QUADS>;
    @unroll for (var q = 0u; q < MOMENT_QUADS; q++) {
      weights[q] = loadQuad(WEIGHT_PLANE, min(firstQuad + q, QUADS - 1u));
    }
    @unroll for (var k = 0u; k < MOMENT_COLUMNS; k++) {
      let column = min(firstColumn + k, MOMENTS - 1u);
      let value = operand(column);
      @unroll for (var q = 0u; q < MOMENT_QUADS; q++) {
        sums[q * MOMENT_COLUMNS + k] += moment(value, weights[q], min(firstQuad + q, QUADS - 1u), column);
      }
    }
  }
  deposit(group.z);
}
