@include parts/plain-distance
@include parts/fuzzy-pool

// u ∝ D^(−1/(m − 1)), w = uᵐ
fn shareOf(row: FuzzyRow, i: u32, distance: vec4f) -> Share {
  return fuzzyPart(row, distance);
}
