// Builds the kernel matrix, as rows that the precomputed kernel can read.
// Hole: kernelValues.
@include parts/product

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  enter(group.x, index);
  for (var quad = group.y * RUN_QUADS; quad < runEnd(group.y); quad++) {
    let values = kernelValues(quad);
    @unroll for (var k = 0u; k < 4u; k++) {
      results[resultIndex(4u * (piece.firstQuad + quad) + k)] = values[k];
    }
  }
}
