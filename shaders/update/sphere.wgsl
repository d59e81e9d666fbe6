// The mean, scaled to length 1.
fn update(quad: u32) {
  var squares = ZERO;
  for (var j = 0u; j < FEATURES; j++) {
    squares += meanOf(quad, j) * meanOf(quad, j);
  }
  for (var j = 0u; j < FEATURES; j++) {
    moveCenter(quad, j, meanOf(quad, j) / sqrt(max(squares, TINY)));
  }
}
