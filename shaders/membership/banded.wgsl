@include parts/no-pool

// u = 1 / (1 + D / η) and w = u², cut off at D = CUT_OFF · η. Scalar 0 is η. The rule's own tally is Σ u within D ≤ η.
fn shareOf(row: Pool, i: u32, uncut: vec4f) -> Share {
  let eta = vec4f(scalar(i, 0u));
  let distance = min(uncut, f32(CUT_OFF) * eta);
  let near = eta / (eta + distance);
  let u = select(ZERO, near, distance < f32(CUT_OFF) * eta);
  let central = select(ZERO, u, distance <= eta);
  return Share(u, u, u * u, array(distance * near, central, ZERO, ZERO));
}
