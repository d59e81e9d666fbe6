// The first kernel of a tiled pass: the distances from one block of rows to a part of the clusters, DISTANCE_QUADS
// quads at a time. It keeps them in the plane, or pools them, or both. Holes: distances, pooled and merged.
@include parts/tile
@include parts/in-registers

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.y;
  lane = index;
  if block >= activeBlocks() {
    return;
  }
  var pool: Pool;
  for (var first = group.x * DISTANCE_QUADS; first < QUADS; first += slab.parts * DISTANCE_QUADS) {
    takeDistances(select(first, 0u, SEEN >= CLUSTERS));
    @unroll for (var k = 0u; k < SEEN; k++) {
      if KEEPS_DISTANCES && isSeen(k) {
        tile[tileIndex(0u, clusterAt(k))] = distanceAt(k);
      }
    }
    if POOLS_TILES {
      let own = pooled();
      if first == group.x * DISTANCE_QUADS {
        pool = own;
      } else {
        pool = merged(pool, own);
      }
    }
    if SEEN >= CLUSTERS {
      break;
    }
  }
  if POOLS_TILES {
    storePool(group.x, pool);
  }
}
