// What the kernels of Anderson's extrapolation keep in `notes`. engine/extrapolation.ts explains the method.
//
// First come single numbers, each in the x of a vector of its own. Then come the centers before the update,
// and for each remembered step the centers that it led to and their move. Each of those is [quad][feature].

const REMEMBERED = 0u;
const LAST_OBJECTIVE = 1u;
const ITERATION = 2u;
// Whether this iteration runs, and what `apply` is to do in it.
const LIVE = 3u;
const ACTION = 4u;
// The step that `apply` stores, or goes back to.
const STEP = 5u;
// For each step: its centers' lead along the last move, and its share in the blend.
const LEADS = 6u;
const SHARES = LEADS + CYCLE;
// The dot products of the moves, as CYCLE × CYCLE.
const GRAM = SHARES + CYCLE;

const NOTHING = 0u;
const GO_BACK = 1u;
const STAY = 2u;
const BLEND = 3u;
const GO_ON = 4u;

const VECTORS = QUADS * FEATURES;

fn whole(index: u32) -> u32 {
  return u32(notes[index].x);
}

fn beforeAt(at: u32) -> u32 {
  return HEAD + at;
}

fn centersAt(step: u32, at: u32) -> u32 {
  return HEAD + (1u + 2u * step) * VECTORS + at;
}

fn moveAt(step: u32, at: u32) -> u32 {
  return centersAt(step, at) + VECTORS;
}

// 1 for each of a quad's clusters, and 0 for the padding.
fn isCluster(at: u32) -> vec4f {
  return select(vec4f(0.0), vec4f(1.0), vec4u(4u * (at / FEATURES)) + vec4u(0u, 1u, 2u, 3u) < vec4u(CLUSTERS));
}
