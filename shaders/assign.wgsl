// After the pools of an assignment: labels the rows, and turns their distances into memberships and typicalities.
// Holes: rowOf and shareOf.
@include parts/strands

// [block][lane] of labels, then the same of the bits of each row's sum of typicalities.
@group(0) @binding(5) var<storage, read_write> labels: array<vec4u>;

// Takes in a rival: its largest membership, the cluster of that, and its sum of typicalities.
fn better(own: Pool, rival: Pool) -> Pool {
  let wins = (rival[0] > own[0]) | ((rival[0] == own[0]) & (rival[1] < own[1]));
  return Pool(max(own[0], rival[0]), select(own[1], rival[1], wins), own[2] + rival[2]);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  enterStrand(group, index);
  let row = rowOf(loadPool(0u));
  var best: Pool;
  for (var first = 0u; first < atRunTime(SEEN); first += 4u) {
    // Four loads are under way at once. None could start before an earlier store to the same plane.
    var distance = mat4x4f();
    if !BY_LABEL {
      distance = mat4x4f(distanceAt(first), distanceAt(first + 1u), distanceAt(first + 2u), distanceAt(first + 3u));
    }
    @unroll for (var k = 0u; k < 4u; k++) {
      if isSeen(first + k) {
        let i = clusterAt(first + k);
        let share = shareOf(row, i, distance[k]);
        best = better(best, Pool(share.membership, vec4f(f32(i)), share.typicality));
        if slab.keptPlanes > 0u {
          tile[tileIndex(0u, i)] = share.membership;
        }
        if slab.keptPlanes > 1u {
          tile[tileIndex(1u, i)] = share.typicality;
        }
      }
    }
  }
  if STRANDS > 1u {
    exchange(best);
  }
  if strand == 0u {
    for (var other = 1u; other < atRunTime(STRANDS) && STRANDS > 1u; other++) {
      best = better(best, ofStrand(other));
    }
    labels[block * LANES + lane] = vec4u(best[1]);
    labels[(slab.blocks + block) * LANES + lane] = bitcast<vec4u>(best[2]);
  }
}
