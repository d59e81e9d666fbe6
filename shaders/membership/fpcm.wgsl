@include parts/plain-distance
@include parts/fuzzy-pool

// u is fuzzy, t = D^(−1/(η − 1)) / Z, and w = uᵐ + t^η. Scalar 0 is log₂ Z, where Z makes the typicalities of all rows
// add up to 1. The last tally is what they do add up to, before any is cut off at 1.
fn shareOf(row: FuzzyRow, i: u32, distance: vec4f) -> Share {
  let rule = constants();
  let part = fuzzyPart(row, distance);
  let exponent = -rule.etaPower * log2(max(distance, vec4f(ON_CENTER))) - scalar(i, 0u);
  let uncut = exp2(clamp(exponent, vec4f(-150.0), vec4f(60.0)));
  let t = min(uncut, ONE);
  let weight = part.weight + select(raise(t, rule.eta), t * t, ETA_IS_TWO);
  var share = typicalShare(part.membership, t, weight, weight * distance);
  share.terms[1] = uncut;
  return share;
}
