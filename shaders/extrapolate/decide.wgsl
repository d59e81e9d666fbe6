// After the test of convergence: takes back an extrapolation that raised the objective,
// or else finds the next one's shares. given[0] is the most iterations.

// Private arrays with indices that vary would lie in slow memory.
var<workgroup> lower: array<f32, CYCLE * CYCLE>;
var<workgroup> shares: array<f32, CYCLE>;

// Solves (G + ridge) shares = 1 by a Cholesky factor, and gives the sum of the shares.
fn solve(size: u32) -> f32 {
  var largest = 1e-30;
  for (var i = 0u; i < size; i++) {
    largest = max(largest, notes[GRAM + i * CYCLE + i].x);
  }
  for (var i = 0u; i < size; i++) {
    var right = 1.0;
    for (var j = 0u; j <= i; j++) {
      var rest = notes[GRAM + i * CYCLE + j].x / largest;
      let own = rest;
      for (var k = 0u; k < j; k++) {
        rest -= lower[i * CYCLE + k] * lower[j * CYCLE + k];
      }
      if j < i {
        lower[i * CYCLE + j] = rest / lower[j * CYCLE + j];
        right -= lower[i * CYCLE + j] * shares[j];
      } else {
        lower[i * CYCLE + i] = sqrt(max(rest, 0.0) + RIDGE * own + 1e-12);
      }
    }
    shares[i] = right / lower[i * CYCLE + i];
  }
  var total = 0.0;
  for (var back = 1u; back <= size; back++) {
    let i = size - back;
    for (var k = i + 1u; k < size; k++) {
      shares[i] -= lower[k * CYCLE + i] * shares[k];
    }
    shares[i] /= lower[i * CYCLE + i];
    total += shares[i];
  }
  return total;
}

@compute @workgroup_size(1)
fn main() {
  notes[ACTION].x = f32(NOTHING);
  if whole(LIVE) == 0u {
    return;
  }
  let newest = whole(REMEMBERED);
  let iteration = whole(ITERATION) + 1u;
  let objective = status.history[status.steps - 1u].x;
  notes[ITERATION].x = f32(iteration);
  notes[REMEMBERED].x = 0.0;
  if newest > 1u && !(objective <= notes[LAST_OBJECTIVE].x * (1.0 + NOISE)) {
    status.history[status.steps - 1u].x = notes[LAST_OBJECTIVE].x;
    status.converged = 0u;
    notes[STEP].x = f32(newest - 1u);
    notes[ACTION].x = f32(GO_BACK);
    return;
  }
  notes[LAST_OBJECTIVE].x = objective;
  notes[STEP].x = f32(newest);
  notes[ACTION].x = f32(STAY);
  if iteration % CYCLE == 0u || f32(iteration) >= given[0] || status.converged != 0u {
    return;
  }
  notes[REMEMBERED].x = f32(newest + 1u);
  if newest == 0u {
    return;
  }
  let total = solve(newest + 1u);
  var lead = 0.0;
  for (var step = 0u; step <= newest; step++) {
    notes[SHARES + step].x = shares[step] / total;
    lead += shares[step] / total * notes[LEADS + step].x;
  }
  notes[ACTION].x = f32(select(GO_ON, BLEND, lead > 0.0));
}
