// Ends an iteration: records it, and tests whether any center moved farther than the threshold and rounding allow,
// or whether the moves gained too little.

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
    beyondRounding = max(beyondRounding, moved.x - ROUNDING * moved.y);
    gain += tally(i / 4u, MASS)[i % 4u] * moved.x * moved.x;
    scatter += tally(i / 4u, SCATTER)[i % 4u];
  }
  status.history[status.steps] = vec2f(objective, shift);
  status.steps++;
  status.converged = u32(beyondRounding <= status.threshold || (status.minGain > 0.0 && gain <= status.minGain * scatter));
}
