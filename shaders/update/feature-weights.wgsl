// WFCS: ω ∝ Δ^(damping/(1 − α)), from the notes of `separation`, as the geometry (features · ω)^α. Given: α, the
// largest ratio between two Δ, and the damping.

// Δ. The last quad may end in copies of the last cluster, which do not count.
fn balance(j: u32) -> f32 {
  var sum = 0.0;
  for (var quad = 0u; quad < atRunTime(QUADS); quad++) {
    sum += dot(select(ZERO, notes[quad * FEATURES + j], 4u * quad + vec4u(0u, 1u, 2u, 3u) < vec4u(CLUSTERS)), ONE);
  }
  return sum;
}

fn update(quad: u32) {
  let alpha = given[0];
  var lowest = NO_DISTANCE;
  var leastPositive = NO_DISTANCE;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let delta = balance(j);
    lowest = select(lowest, min(lowest, delta), delta != 0.0);
    leastPositive = select(leastPositive, min(leastPositive, delta), delta > 0.0);
  }
  if lowest == NO_DISTANCE {
    return;
  }
  let least = select(leastPositive, -lowest, leastPositive == NO_DISTANCE);
  var total = ZERO;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let delta = balance(j);
    let share = select(raise(vec4f(min((delta - lowest) / least + 1.0, given[1])), given[2] / (1.0 - alpha)), ZERO, delta == 0.0);
    setGeometry(quad, j, share);
    total += share;
  }
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    setGeometry(quad, j, raise(f32(FEATURES) * geometry(quad, j) / total, alpha));
  }
}
