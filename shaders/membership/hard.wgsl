// u = 1 for the nearest cluster, the first of them in a tie, and 0 for the others.
fn memberships() {
  var nearest = distanceTo(0u);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    nearest = min(nearest, distanceTo(i));
  }
  var unclaimed = ONE;
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    let u = select(ZERO, unclaimed, distance <= nearest);
    unclaimed -= u;
    emit(i, distance, fuzzyShare(u, u));
  }
}
