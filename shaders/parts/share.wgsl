// What membership rules have in common. A rule fills four holes:
// - `pooled()` gathers what a row's shares need to know of all clusters, from those that an invocation sees. For each k
//   under SEEN that `isSeen`, that is the cluster `clusterAt(k)`, at `distanceAt(k)`.
// - `merged(a, b)` joins the pools of two sets of clusters.
// - `rowOf(pool)` derives from the whole pool what is the same for every cluster.
// - `shareOf(row, i, distance)` gives the share in cluster i.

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
