// What the kernels between two sweeps share.
@include parts/prototypes

struct Status {
  converged: u32,
  // Iterations in this batch so far.
  steps: u32,
  // Below 0 when the loop must never converge.
  threshold: f32,
  // The share of the scatter that an iteration must take away. 0 when there is no such rule.
  minGain: f32,
  // The objective and the largest shift of each.
  history: array<vec2f, LARGEST_BATCH>,
  // Per cluster: how far its center moved, and its length.
  moves: array<vec2f>,
}

@group(0) @binding(0) var<storage, read_write> prototypes: array<vec4f>;
@group(0) @binding(1) var<storage, read> totals: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> status: Status;
// The update's own constants.
@group(0) @binding(3) var<storage, read> given: array<f32>;
// [quad][feature], then a few more for each quad: what one stage of an update leaves to the next.
@group(0) @binding(4) var<storage, read_write> notes: array<vec4f>;

// The bound of a loop, which the compiler cannot see. An unrolled loop would take too many registers.
fn atRunTime(bound: u32) -> u32 {
  return bound + u32(arrayLength(&given) == 0u);
}

// One tally of four clusters.
fn tally(quad: u32, column: u32) -> vec4f {
  return totals[quad * SUM_COLUMNS + column] + totals[SUM_VECTORS + quad * SUM_COLUMNS + column];
}

fn moment(quad: u32, column: u32) -> vec4f {
  return tally(quad, TALLIES + column);
}
