// The fuzzy rule, for those that build on it.
// They fill the hole `ruleDistance(i)` with the distance D that it is to use.
//
// u = a / Σa with a = r^(1/(m − 1)) and r = nearest / D. The ratio lies in [0, 1] for any m, and is 1 on a center.
// w = uᵐ = a r / (Σa)ᵐ takes no second power per cluster.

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

// Over the first `count` clusters and, if `rival` is above 0, one more at that distance.
fn fuzzyRow(count: u32, rival: f32) -> FuzzyRow {
  var nearest = select(ruleDistance(0u), vec4f(rival), rival > 0.0);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    if i < count {
      nearest = min(nearest, ruleDistance(i));
    }
  }
  var total = select(ZERO, affinity(ratio(nearest, vec4f(rival))), rival > 0.0);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    if i < count {
      let a = affinity(ratio(nearest, ruleDistance(i)));
      if !M_IS_TWO {
        hold(i, a);
      }
      total += a;
    }
  }
  let share = ONE / total;
  return FuzzyRow(nearest, share, select(raise(share, constants().m), share * share, M_IS_TWO));
}

fn fuzzyPart(row: FuzzyRow, i: u32, distance: vec4f) -> Share {
  let r = ratio(row.nearest, distance);
  var a = r;
  if !M_IS_TWO {
    a = held(i);
  }
  return fuzzyShare(a * row.share, a * r * row.raised);
}
