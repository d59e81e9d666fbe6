// The squared radii of EPCM's inner and outer spheres, in scalars 0 and 1.
fn update(quad: u32) {
  setScalars(quad, 0u, max(average(tally(quad, SCATTER), tally(quad, MASS), scalars(quad, 0u)), vec4f(ON_CENTER)));
  setScalars(quad, 1u, average(tally(quad, COST + 2u), tally(quad, COST + 1u), scalars(quad, 1u)));
}
