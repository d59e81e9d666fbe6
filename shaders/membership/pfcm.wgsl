@include parts/plain-distance
@include parts/fuzzy-pool
@include parts/typicality

// u is fuzzy, t is possibilistic in b D / γ, and w = a uᵐ + b t^η. Scalar 0 is γ.
// The cost w D + γ (1 − t)^η is (a uᵐ + b t^(η − 1)) D.
fn shareOf(row: FuzzyRow, i: u32, distance: vec4f) -> Share {
  let rule = constants();
  let part = fuzzyPart(row, distance);
  let own = typicality(rule.b * distance, scalar(i, 0u), rule.etaPower, ETA_IS_TWO);
  let weight = rule.a * part.weight + rule.b * own.lessOne * own.t;
  let cost = (rule.a * part.weight + rule.b * own.lessOne) * distance;
  return typicalShare(part.membership, own.t, weight, cost);
}
