// Copies an assignment's memberships to a caller's buffer, row by row. A workgroup takes RUN clusters of a block.
@include parts/export
@include parts/tile

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  for (var i = group.y * RUN; i < min((group.y + 1u) * RUN, CLUSTERS); i++) {
    exportColumn(i, CLUSTERS, bitcast<vec4u>(tile[tileIndex(0u, i)]));
  }
}
