// What the kernels of a pass leave to each other.

// [plane][block][cluster][lane]. Plane 0 has the distances, and then the weights or memberships made from them.
// Plane 1 has the typicalities.
@group(0) @binding(4) var<storage, read_write> tile: array<vec4f>;
// [part of the clusters][vector][block][lane]
@group(0) @binding(6) var<storage, read_write> pools: array<vec4f>;

fn tileIndex(plane: u32, cluster: u32) -> u32 {
  return ((plane * slab.blocks + block) * 4u * QUADS + cluster) * LANES + lane;
}

fn poolIndex(part: u32, k: u32) -> u32 {
  return ((part * POOL_VECTORS + k) * slab.blocks + block) * LANES + lane;
}

fn loadPool(part: u32) -> Pool {
  var pool: Pool;
  @unroll for (var k = 0u; k < POOL_VECTORS; k++) {
    pool[k] = pools[poolIndex(part, k)];
  }
  return pool;
}

fn storePool(part: u32, pool: Pool) {
  @unroll for (var k = 0u; k < POOL_VECTORS; k++) {
    pools[poolIndex(part, k)] = pool[k];
  }
}

fn feature(j: u32) -> vec4f {
  return loadColumn(j);
}
