// The distances in a kernel's feature space, from the products of the rows with the centers:
// D = K(x, x) − 2 ⟨Φ(x), v⟩ + ‖v‖². A prototype's geometry is its BASIS coefficients, and then ‖v‖².
@include parts/tile

// [block][cluster][lane], of all rows if WHOLE, and otherwise of the slab.
@group(0) @binding(7) var<storage, read> products: array<vec4f>;
// K(x, x) of all rows, unless it is 1.
@group(0) @binding(8) var<storage, read> selves: array<vec4f>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  if block >= activeBlocks() {
    return;
  }
  var own = ONE;
  if HAS_SELVES {
    own = selves[(slab.firstBlock + block) * LANES + lane];
  }
  let first = (select(0u, slab.firstBlock, WHOLE) + block) * 4u * QUADS;
  @unroll for (var k = 0u; k < 4u; k++) {
    let i = 4u * group.y + k;
    let squares = own + geometry(group.y, BASIS)[k];
    let distance = squares - 2.0 * products[(first + i) * LANES + lane];
    if i < CLUSTERS {
      tile[tileIndex(0u, i)] = select(ZERO, distance, distance > CANCELLED * squares);
    }
  }
}
