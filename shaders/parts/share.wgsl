// What membership rules have in common. A rule fills the hole `memberships()`: it reads `distanceTo(i)`, may `hold` one
// value per cluster and read it back with `held`, and ends by calling `emit` once for each cluster, in order.

struct Share {
  membership: vec4f,
  typicality: vec4f,
  // The row's weight in the cluster's sums.
  weight: vec4f,
  // Its terms in the tallies after mass and scatter: the cost, then the rule's own.
  terms: array<vec4f, 4>,
}

fn fuzzyShare(membership: vec4f, weight: vec4f) -> Share {
  return typicalShare(membership, ZERO, weight, ZERO);
}

fn typicalShare(membership: vec4f, typicality: vec4f, weight: vec4f, cost: vec4f) -> Share {
  return Share(membership, typicality, weight, array(cost, ZERO, ZERO, ZERO));
}

fn talliesOf(share: Share, distance: vec4f, rowWeight: vec4f) -> array<vec4f, 6> {
  let weight = share.weight * rowWeight;
  let terms = share.terms;
  return array(weight, weight * distance, terms[0] * rowWeight, terms[1] * rowWeight, terms[2] * rowWeight, terms[3] * rowWeight);
}
