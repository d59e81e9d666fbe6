@include parts/no-pool

// u = exp(−D / η), w = u, at a cost of u D + η (u ln u − u), which is −η u. Scalar 0 is η.
fn shareOf(row: Pool, i: u32, distance: vec4f) -> Share {
  let eta = scalar(i, 0u);
  let u = decay(distance / eta);
  return typicalShare(u, u, u, -eta * u);
}
