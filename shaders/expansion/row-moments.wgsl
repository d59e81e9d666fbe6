// Where the rows are the basis, a row's weight in a cluster is the moment of its own coefficient.
@include parts/weights

// [quad][point of the basis]
@group(0) @binding(7) var<storage, read_write> moments: array<vec4f>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  enterWeights();
  let byRow = transpose(weightsInQuad(group.y));
  let row = 4u * (block * LANES + lane);
  @unroll for (var k = 0u; k < 4u; k++) {
    if row + k < slab.rows && converged == 0u {
      moments[group.y * BASIS + 4u * LANES * slab.firstBlock + row + k] = byRow[k];
    }
  }
}
