// A step towards the mean. Scalar 0 is 1 / rate.
fn update(quad: u32) {
  for (var j = ownFeatures().x; j < ownFeatures().y; j++) {
    moveCenter(quad, j, center(quad, j) + (meanOf(quad, j) - center(quad, j)) / scalars(quad, 0u));
  }
}
