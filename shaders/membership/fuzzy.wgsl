// u = a / Σa with a = r^(1/(m − 1)) and r = nearest / D. The ratio lies in [0, 1] for any m, and is 1 on a center.
// w = uᵐ = a r / (Σa)ᵐ takes no second power per cluster.
fn memberships() {
  let nearest = nearestDistance();
  var total = ZERO;
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    var a = ratio(nearest, distanceTo(i));
    if !M_IS_TWO {
      a = raise(a, power());
      hold(i, a);
    }
    total += a;
  }
  let share = ONE / total;
  let raised = select(raise(share, fuzzifier()), share * share, M_IS_TWO);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    let r = ratio(nearest, distance);
    var a = r;
    if !M_IS_TWO {
      a = held(i);
    }
    emit(i, distance, Share(a * share, a * r * raised));
  }
}
