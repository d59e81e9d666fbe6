@include parts/no-pool
@include parts/typicality

// u = t, w = tᵐ, at a cost of tᵐ D + η (1 − t)ᵐ, which is t^(m − 1) D. Scalar 0 is η.
fn shareOf(row: Pool, i: u32, distance: vec4f) -> Share {
  let own = typicality(distance, scalar(i, 0u), constants().power, M_IS_TWO);
  return typicalShare(own.t, own.t, own.lessOne * own.t, own.lessOne * distance);
}
