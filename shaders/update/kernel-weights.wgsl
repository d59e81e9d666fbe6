// RDVWKFC: v = Σ w K x / Σ w K unless scalar 1 pins it, and ω ∝ exp(−γ Σ w (2 − 2K) / n), from the sums `gaussians`.
// An anchor has no mass, and keeps its center and weights. Given: γ / (n σ²).
fn update(quad: u32) {
  let occupied = tally(quad, MASS) > vec4f(LEAST_MASS);
  var least = vec4f(NO_DISTANCE);
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let step = average(moment(quad, j), moment(quad, FEATURES + j), ZERO);
    moveCenter(quad, j, center(quad, j) + select(step, ZERO, scalars(quad, 1u) != ZERO));
    least = min(least, moment(quad, 2u * FEATURES + j));
  }
  var total = ZERO;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    total += decay(given[0] * (moment(quad, 2u * FEATURES + j) - least));
  }
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let omega = decay(given[0] * (moment(quad, 2u * FEATURES + j) - least)) / total;
    setGeometry(quad, j, select(geometry(quad, j), omega, occupied));
  }
}
