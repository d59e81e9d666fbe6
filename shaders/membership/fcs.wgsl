@include parts/fuzzy-rule

// The fuzzy rule on the distances less the sizes of the crisp kernels, scalar 0. Inside a kernel that is 0.
fn ruleDistance(i: u32) -> vec4f {
  return max(distanceTo(i) - scalar(i, 0u), ZERO);
}

fn memberships() {
  let row = fuzzyRow(CLUSTERS, 0.0);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    var share = fuzzyPart(row, i, ruleDistance(i));
    share.terms[0] = share.weight * (distance - scalar(i, 0u));
    emit(i, distance, share);
  }
}
