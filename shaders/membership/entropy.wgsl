// u ∝ α exp(−D / ν), w = u, at a cost of u D + ν u ln(u / α). The scalars are ν and −ν ln α.
fn memberships() {
  let nu = scalar(0u, 0u);
  var nearest = distanceTo(0u) + scalar(0u, 1u);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    nearest = min(nearest, distanceTo(i) + scalar(i, 1u));
  }
  var total = ZERO;
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let a = decay(max(distanceTo(i) + scalar(i, 1u) - nearest, ZERO) / nu);
    hold(i, a);
    total += a;
  }
  let freeEnergy = nearest - nu * log(total);
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let u = held(i) / total;
    emit(i, distanceTo(i), typicalShare(u, ZERO, u, u * freeEnergy));
  }
}
