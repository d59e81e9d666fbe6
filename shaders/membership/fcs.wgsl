@include parts/fuzzy-rule
@include parts/fuzzy-pool

// The fuzzy rule on the distances less the sizes of the crisp kernels, scalar 0. Inside a kernel that is 0.
fn ruleDistance(i: u32, distance: vec4f) -> vec4f {
  return max(distance - scalar(i, 0u), ZERO);
}

fn shareOf(row: FuzzyRow, i: u32, distance: vec4f) -> Share {
  var share = fuzzyPart(row, ruleDistance(i, distance));
  share.terms[0] = share.weight * (distance - scalar(i, 0u));
  return share;
}
