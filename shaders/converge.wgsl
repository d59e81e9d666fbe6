// Ends an iteration: records it, and tests whether any center moved farther than the threshold and rounding allow, or
// whether the moves gained too little. A cluster whose radius is under given[0] has a smaller threshold, in proportion.

const LEAST_SHARE = 0x1p-24f;

@compute @workgroup_size(1)
fn main() {
  if status.converged != 0u {
    return;
  }
  var objective = 0.0;
  var shift = 0.0;
  var beyondRounding = 0.0;
  var gain = 0.0;
  var scatter = 0.0;
  for (var i = 0u; i < CLUSTERS; i++) {
    objective += tally(i / 4u, min(COST, TALLIES - 1u))[i % 4u];
    let moved = status.moves[i];
    shift = max(shift, moved.x);
    let mass = tally(i / 4u, MASS)[i % 4u];
    let own = tally(i / 4u, SCATTER)[i % 4u];
    var share = 1.0;
    if given[0] > 0.0 && mass > LEAST_MASS {
      share = clamp(sqrt(max(own, 0.0) / mass) / given[0], LEAST_SHARE, 1.0);
    }
    beyondRounding = max(beyondRounding, (moved.x - ROUNDING * moved.y) / share);
    gain += mass * moved.x * moved.x;
    scatter += own;
  }
  status.history[status.steps] = vec2f(objective, shift);
  status.steps++;
  status.converged = u32(beyondRounding <= status.threshold || (status.minGain > 0.0 && gain <= status.minGain * scatter));
}
