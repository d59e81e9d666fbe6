@include parts/plain-distance
@include parts/typicality

// u is fuzzy, t is possibilistic in b D / γ, and w = a uᵐ + b t^η. Scalar 0 is γ.
// The cost w D + γ (1 − t)^η is (a uᵐ + b t^(η − 1)) D.
fn memberships() {
  let rule = constants();
  let row = fuzzyRow(CLUSTERS, 0.0);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    let part = fuzzyPart(row, i, distance);
    let own = typicality(rule.b * distance, scalar(i, 0u), rule.etaPower, ETA_IS_TWO);
    let weight = rule.a * part.weight + rule.b * own.lessOne * own.t;
    let cost = (rule.a * part.weight + rule.b * own.lessOne) * distance;
    emit(i, distance, typicalShare(part.membership, own.t, weight, cost));
  }
}
