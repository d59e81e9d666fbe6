// The squared radii of EPCM's inner and outer spheres, in scalars 0 and 1.
// Given for each cluster: the range of the inner one.
@include parts/given-by-cluster

fn update(quad: u32) {
  let inner = average(tally(quad, SCATTER), tally(quad, MASS), scalars(quad, 0u));
  setScalars(quad, 0u, min(max(inner, givenOf(quad, 2u, 0u)), givenOf(quad, 2u, 1u)));
  setScalars(quad, 1u, average(tally(quad, COST + 2u), tally(quad, COST + 1u), scalars(quad, 1u)));
}
