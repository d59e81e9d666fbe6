// Ends an iteration: records it, and tests whether any center moved farther than the threshold and rounding allow, or
// whether the moves gained too little. A cluster whose radius is under given[0] has a smaller threshold, in proportion.

const LEAST_SHARE = 0x1p-24f;

// What an invocation has found in its share of the clusters.
struct Found {
  // The objective, the gain and the scatter.
  sums: vec3f,
  // The shift, and how far that is beyond rounding.
  largest: vec2f,
}

var<workgroup> found: array<Found, LANES>;

fn ofCluster(i: u32) -> Found {
  let moved = status.moves[i];
  let mass = tally(i / 4u, MASS)[i % 4u];
  let scatter = tally(i / 4u, SCATTER)[i % 4u];
  var share = 1.0;
  if given[0] > 0.0 && mass > LEAST_MASS {
    share = clamp(sqrt(max(scatter, 0.0) / mass) / given[0], LEAST_SHARE, 1.0);
  }
  let cost = tally(i / 4u, min(COST, TALLIES - 1u))[i % 4u];
  return Found(vec3f(cost, mass * moved.x * moved.x, scatter), vec2f(moved.x, (moved.x - ROUNDING * moved.y) / share));
}

fn both(a: Found, b: Found) -> Found {
  return Found(a.sums + b.sums, max(a.largest, b.largest));
}

@compute @workgroup_size(LANES)
fn main(@builtin(local_invocation_index) lane: u32) {
  var own: Found;
  for (var i = lane; i < CLUSTERS; i += LANES) {
    own = both(own, ofCluster(i));
  }
  found[lane] = own;
  workgroupBarrier();
  if lane > 0u || status.converged != 0u {
    return;
  }
  for (var other = 1u; other < min(LANES, CLUSTERS); other++) {
    own = both(own, found[other]);
  }
  let gainsLittle = status.minGain > 0.0 && own.sums[1] <= status.minGain * own.sums[2];
  status.history[status.steps] = vec2f(own.sums[0], own.largest[0]);
  status.steps++;
  status.converged = u32(own.largest[1] <= status.threshold || gainsLittle);
}
