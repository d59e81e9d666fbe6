// v = Σ w x / Σ w. An empty cluster keeps its center.
fn update(quad: u32) {
  let mass = tally(quad, MASS);
  for (var j = 0u; j < FEATURES; j++) {
    let mean = moment(quad, j) / max(mass, vec4f(LEAST_MASS));
    moveCenter(quad, j, select(center(quad, j), mean, mass > vec4f(LEAST_MASS)));
  }
}
