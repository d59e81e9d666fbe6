// α = mass / total weight, kept as −ν ln α in scalar 1. Given: the total weight.
fn update(quad: u32) {
  setScalars(quad, 1u, -scalars(quad, 0u) * log(max(tally(quad, MASS) / given[0], vec4f(LEAST_MASS))));
}
