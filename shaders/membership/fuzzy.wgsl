@include parts/plain-distance

// u ∝ D^(−1/(m − 1)), w = uᵐ
fn memberships() {
  let row = fuzzyRow(CLUSTERS, 0.0);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    emit(i, distance, fuzzyPart(row, i, distance));
  }
}
