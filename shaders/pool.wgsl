// Leaves each row's whole pool in the place of part 0: from the pools of the parts, or from the plane of distances.
// Holes: pooled and merged.
@include parts/strands

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  if group.y >= activeBlocks() {
    return;
  }
  enterStrand(group, index);
  var pool: Pool;
  var count = STRANDS;
  if POOLS_TILES {
    count = min(STRANDS, slab.parts);
    pool = loadPool(min(strand, count - 1u));
    for (var part = strand + STRANDS; part < slab.parts; part += STRANDS) {
      pool = merged(pool, loadPool(part));
    }
  } else {
    pool = pooled();
  }
  exchange(pool);
  if strand == 0u {
    for (var other = 1u; other < count; other++) {
      pool = merged(pool, ofStrand(other));
    }
    storePool(0u, pool);
  }
}
