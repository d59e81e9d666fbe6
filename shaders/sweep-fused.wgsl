// A whole sweep, for shapes whose sums all fit in registers. The rows are read once, and nothing is written per row.
// Holes: distances, the rule, operand and addMoment.
@include parts/private-tallies

var<private> x: array<vec4f, FEATURES>;

fn feature(j: u32) -> vec4f {
  return x[j];
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  lane = index;
  let blocks = activeBlocks();
  for (block = group.x; block < blocks; block += slab.groups) {
    @unroll for (var j = 0u; j < FEATURES; j++) {
      x[j] = loadColumn(j);
    }
    weighRows();
    @unroll for (var column = 0u; column < MOMENTS; column++) {
      let value = operand(column);
      @unroll for (var quad = 0u; quad < QUADS; quad++) {
        let at = quad * KEPT_COLUMNS + TALLIES + column;
        sums[at] = addMoment(sums[at], value, weights[quad], quad, column);
      }
    }
  }
  deposit(group.x);
}
