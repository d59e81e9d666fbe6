// u = exp(−D / η), w = u, at a cost of u D + η (u ln u − u), which is −η u. Scalar 0 is η.
fn memberships() {
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    let eta = scalar(i, 0u);
    let u = decay(distance / eta);
    emit(i, distance, typicalShare(u, u, u, -eta * u));
  }
}
