// The point nearest to the mean that is within reach of an anchor. Given for each cluster:
// the anchor, and then the reach.
@include parts/given-by-cluster

fn update(quad: u32) {
  var squared = ZERO;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let difference = meanOf(quad, j) - givenOf(quad, FEATURES + 1u, j);
    squared += difference * difference;
  }
  let share = min(ONE, givenOf(quad, FEATURES + 1u, FEATURES) / sqrt(max(squared, TINY)));
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    moveCenter(quad, j, mix(givenOf(quad, FEATURES + 1u, j), meanOf(quad, j), share));
  }
}
