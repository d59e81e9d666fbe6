// The fuzzy rule with a noise cluster at the distance δ², scalar 0, from every row.
@include parts/plain-distance

fn pooled() -> Pool {
  return fuzzyPool(CLUSTERS);
}

fn rowOf(pool: Pool) -> FuzzyRow {
  let noise = scalar(0u, 0u);
  return fuzzyRow(merged(pool, Pool(vec4f(select(NO_DISTANCE, noise, noise > 0.0)), vec4f(f32(noise > 0.0)), ZERO)));
}

// Cluster 0 bears the row's whole cost, which is nearest / (Σa)^(m − 1).
fn shareOf(row: FuzzyRow, i: u32, distance: vec4f) -> Share {
  let part = fuzzyPart(row, distance);
  let cost = select(ZERO, row.nearest * row.raised / row.share, i == 0u);
  return typicalShare(part.membership, part.membership, part.weight, cost);
}
