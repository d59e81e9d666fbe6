// log₂ Z, in scalar 0, grows by the logarithm of what the typicalities added up to.
// Given: log₂ of the unit of the row weights.
fn update(quad: u32) {
  setScalars(quad, 0u, scalars(quad, 0u) + log2(max(tally(quad, COST + 1u), vec4f(LEAST_MASS))) + given[0]);
}
