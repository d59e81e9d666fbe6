// The fuzzy rule, for those that build on it.
// They fill the hole `ruleDistance(i, distance)` with the distance D that it is to use.
//
// u = a / Σa with a = r^(1/(m − 1)) and r = nearest / D. The ratio lies in [0, 1] for any m, and is 1 on a center.
// w = uᵐ = a r / (Σa)ᵐ takes no second power per cluster. The pool is the nearest distance and Σa, and may have another
// sum of multiples of a.

struct FuzzyRow {
  nearest: vec4f,
  // 1 / Σa, and that to the power m.
  share: vec4f,
  raised: vec4f,
}

fn affinity(r: vec4f) -> vec4f {
  if M_IS_TWO {
    return r;
  }
  return raise(r, constants().power);
}

// Of the clusters before `end`.
fn fuzzyPool(end: u32) -> Pool {
  var nearest = vec4f(NO_DISTANCE);
  @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
    if isSeen(k) && (end == CLUSTERS || clusterAt(k) < end) {
      nearest = min(nearest, ruleDistance(clusterAt(k), distanceAt(k)));
    }
  }
  var total = ZERO;
  @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
    if isSeen(k) && (end == CLUSTERS || clusterAt(k) < end) {
      total += affinity(ratio(nearest, ruleDistance(clusterAt(k), distanceAt(k))));
    }
  }
  return Pool(nearest, total, ZERO);
}

// The sums of the farther pool shrink to the measure of the nearer one.
fn merged(a: Pool, b: Pool) -> Pool {
  let nearest = min(a[0], b[0]);
  let factor = affinity(ratio(nearest, max(a[0], b[0])));
  let ofA = select(factor, ONE, a[0] < b[0]);
  let ofB = select(ONE, factor, a[0] < b[0]);
  return Pool(nearest, ofA * a[1] + ofB * b[1], ofA * a[2] + ofB * b[2]);
}

fn fuzzyRow(pool: Pool) -> FuzzyRow {
  let share = ONE / pool[1];
  return FuzzyRow(pool[0], share, select(raise(share, constants().m), share * share, M_IS_TWO));
}

fn fuzzyPart(row: FuzzyRow, distance: vec4f) -> Share {
  let r = ratio(row.nearest, distance);
  let a = affinity(r);
  return fuzzyShare(a * row.share, a * r * row.raised);
}
