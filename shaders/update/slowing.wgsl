// 1 / rate, in scalar 0, grows by the given amount.
fn update(quad: u32) {
  setScalars(quad, 0u, scalars(quad, 0u) + given[0]);
}
