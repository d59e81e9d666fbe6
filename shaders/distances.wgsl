// The first kernel of a tiled pass: the distances from one block of rows to a few quads of clusters.
// Hole: distances.

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.y;
  lane = index;
  if block >= activeBlocks() {
    return;
  }
  let first = group.x * DISTANCE_QUADS;
  let distance = distances(first);
  @unroll for (var quad = 0u; quad < DISTANCE_QUADS; quad++) {
    if first + quad < QUADS {
      @unroll for (var k = 0u; k < 4u; k++) {
        tile[tileIndex(DISTANCE_PLANE, 4u * (first + quad) + k)] = distance[4u * quad + k];
      }
    }
  }
}
