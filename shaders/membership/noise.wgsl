@include parts/plain-distance

// The fuzzy rule with a noise cluster at the distance δ², scalar 0, from every row.
// Cluster 0 bears the row's whole cost, which is nearest / (Σa)^(m − 1).
fn memberships() {
  let row = fuzzyRow(CLUSTERS, scalar(0u, 0u));
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    let part = fuzzyPart(row, i, distance);
    let cost = select(ZERO, row.nearest * row.raised / row.share, i == 0u);
    emit(i, distance, typicalShare(part.membership, part.membership, part.weight, cost));
  }
}
