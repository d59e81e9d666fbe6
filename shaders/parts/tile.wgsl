// Between the kernels of a pass, each pair of a row and a cluster has one value in each of a few planes:
// [plane][block][cluster][lane].
@group(0) @binding(4) var<storage, read_write> tile: array<vec4f>;

// Each result overwrites what it was made from: tally k goes to plane k; memberships go to the plane of weights, and
// typicalities to that of distances.
const WEIGHT_PLANE = 0u;
const DISTANCE_PLANE = 1u;

fn tileIndex(plane: u32, cluster: u32) -> u32 {
  return ((plane * slab.blocks + block) * 4u * QUADS + cluster) * LANES + lane;
}

// Four rows × four clusters of a plane, with a column for each cluster.
fn loadQuad(plane: u32, quad: u32) -> mat4x4f {
  let first = tileIndex(plane, 4u * quad);
  return mat4x4f(tile[first], tile[first + LANES], tile[first + 2u * LANES], tile[first + 3u * LANES]);
}

fn feature(j: u32) -> vec4f {
  return loadColumn(j);
}
