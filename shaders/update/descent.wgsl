// A step towards the mean. Scalar 0 is 1 / rate, which grows by the given amount.
fn update(quad: u32) {
  let inverseRate = scalars(quad, 0u);
  for (var j = 0u; j < FEATURES; j++) {
    moveCenter(quad, j, center(quad, j) + (meanOf(quad, j) - center(quad, j)) / inverseRate);
  }
  setScalars(quad, 0u, inverseRate + given[0]);
}
