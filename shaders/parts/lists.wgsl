// What the kernels of short lists share: a batch of rows, and each row's list of targets.

struct Step {
  // The batch's first row in its shard, and how many it has.
  firstRow: u32,
  rows: u32,
  // The part of the work that this dispatch does: tiles of targets, places of a list, or words of rows.
  first: u32,
  count: u32,
  // Which of a row's groups is searched.
  probe: u32,
}

@group(0) @binding(0) var<uniform> step: Step;
// [block][column][row of the block]
@group(0) @binding(1) var<storage, read> rows: array<f32>;
// [row][place], the nearest first. A place is empty while its distance is NO_DISTANCE.
@group(0) @binding(2) var<storage, read_write> distances: array<f32>;
@group(0) @binding(3) var<storage, read_write> numbers: array<u32>;

// Where each row's own results begin. They are planes of BATCH_ROWS values.
const LABELS = 0u;
const TOTALS = BATCH_ROWS;
const COSTS = 2u * BATCH_ROWS;
const ROW_WEIGHTS = 3u * BATCH_ROWS;
// Where the weights in the sums begin, after the memberships. Both are [row][place].
const WEIGHTS = BATCH_ROWS * LENGTH;

fn valueOf(row: u32, column: u32) -> f32 {
  let own = step.firstRow + row;
  return rows[(own / (4u * LANES) * COLUMNS + column) * 4u * LANES + own % (4u * LANES)];
}
