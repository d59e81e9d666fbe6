// Ends an assignment whose results stay on the device: copies the labels, or the memberships row by row,
// to a caller's buffer.

// As `assign` wrote them.
@group(0) @binding(5) var<storage, read_write> labels: array<vec4u>;
// The bits of the results. The binding begins at the last multiple of ALIGNED values before the slab's first.
@group(0) @binding(7) var<storage, read_write> output: array<u32>;
// A row whose typicalities add up to no more than this is an outlier.
@group(0) @binding(8) var<uniform> outlierThreshold: f32;

const WIDTH = select(1u, CLUSTERS, MEMBERSHIPS);

fn results(column: u32) -> vec4u {
  if MEMBERSHIPS {
    return bitcast<vec4u>(tile[tileIndex(WEIGHT_PLANE, column)]);
  }
  let typicality = bitcast<vec4f>(labels[(slab.blocks + block) * LANES + lane]);
  return select(labels[block * LANES + lane], vec4u(0xffffffffu), typicality <= vec4f(outlierThreshold));
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  let row = 4u * (block * LANES + lane);
  let start = slab.firstBlock % ALIGNED * 4u * LANES * WIDTH % ALIGNED;
  for (var column = 0u; column < WIDTH; column++) {
    let values = results(column);
    @unroll for (var k = 0u; k < 4u; k++) {
      if row + k < slab.rows {
        output[start + (row + k) * WIDTH + column] = values[k];
      }
    }
  }
}
