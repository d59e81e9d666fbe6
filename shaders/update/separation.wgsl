// FCS: v = (mean − η X̄) / (1 − η), with η in scalar 1, from the sums `variances`. Given: X̄.
// The notes get each feature's compactness less its separation, Σ w ((x − v)² − η (v − X̄)²), at the new center.
fn update(quad: u32) {
  let mass = tally(quad, MASS);
  let eta = scalars(quad, 1u);
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let old = center(quad, j);
    let mean = old + average(moment(quad, j), mass, ZERO);
    let next = select(old, (mean - eta * given[j]) / (1.0 - eta), mass > vec4f(LEAST_MASS));
    let step = next - old;
    let compactness = moment(quad, FEATURES + j) - 2.0 * step * moment(quad, j) + step * step * mass;
    notes[quad * FEATURES + j] = compactness - eta * mass * (next - given[j]) * (next - given[j]);
    moveCenter(quad, j, next);
  }
}
