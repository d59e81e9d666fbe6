@include parts/typicality

// u = t, w = tᵐ, at a cost of tᵐ D + η (1 − t)ᵐ, which is t^(m − 1) D. Scalar 0 is η.
fn memberships() {
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    let own = typicality(distance, scalar(i, 0u), constants().power, M_IS_TWO);
    emit(i, distance, typicalShare(own.t, own.t, own.lessOne * own.t, own.lessOne * distance));
  }
}
