// Copies an assignment's labels to a caller's buffer.
@include parts/export

// As `assign` wrote them.
@group(0) @binding(5) var<storage, read_write> labels: array<vec4u>;
// A row whose typicalities add up to no more than this is an outlier.
@group(0) @binding(8) var<uniform> outlierThreshold: f32;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  let typicality = bitcast<vec4f>(labels[(slab.blocks + block) * LANES + lane]);
  exportColumn(0u, 1u, select(labels[block * LANES + lane], vec4u(0xffffffffu), typicality <= vec4f(outlierThreshold)));
}
