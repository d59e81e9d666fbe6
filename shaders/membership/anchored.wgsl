// The first half of the prototypes are fuzzy clusters, and the second half are their anchors, which take no weight.
// A row's weights are uᵐ times the mean over the clusters of u exp(−√D), with D its distance from their anchors.
@include parts/plain-distance

const FUZZY_CLUSTERS = CLUSTERS / 2u;

struct Row {
  fuzzy: FuzzyRow,
  importance: vec4f,
}

fn pooled() -> Pool {
  var pool = fuzzyPool(FUZZY_CLUSTERS);
  @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
    if clusterAt(k) < FUZZY_CLUSTERS {
      pool[2] += affinity(ratio(pool[0], distanceAt(k))) * decay(sqrt(distanceAhead(k, FUZZY_CLUSTERS)));
    }
  }
  return pool;
}

fn rowOf(pool: Pool) -> Row {
  return Row(fuzzyRow(pool), pool[2] / (pool[1] * f32(FUZZY_CLUSTERS)));
}

fn shareOf(row: Row, i: u32, distance: vec4f) -> Share {
  if i >= FUZZY_CLUSTERS {
    return fuzzyShare(ZERO, ZERO);
  }
  var share = fuzzyPart(row.fuzzy, distance);
  share.weight *= row.importance;
  return share;
}
