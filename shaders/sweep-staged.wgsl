// A whole sweep with the sums `means`, for few clusters and more features than fit in registers. An invocation weighs
// its four rows, and hands the weights on through workgroup memory. It then sums MOMENT_COLUMNS features of all
// clusters, over a share of the block's rows. The rows are read twice, and nothing is written per row.
// Holes: distances and the rule.
@include parts/partials
@include parts/weighing

// The weights of half a block at a time, as [cluster][lane], which leaves room for more workgroups than all would.
// Before those it has the tallies, in two lines each.
const HALF = LANES / 2u;
var<workgroup> board: array<array<vec4f, HALF>, max(2u * HELD, 2u * QUADS * TALLIES)>;

// The invocations that add up one tally of a quad.
const TALLY_STRANDS = 4u;

// [quad][column]
var<private> sums: array<vec4f, QUADS * MOMENT_COLUMNS>;

fn feature(j: u32) -> vec4f {
  return loadColumn(j);
}

fn addTally(i: u32, k: u32, sum: f32) {
  board[2u * (i / 4u * TALLIES + k) + lane / HALF][lane % HALF][i % 4u] = sum;
}

// An invocation's share of one tally of a quad. Neighbours begin at neighbouring places, and so meet in no bank.
fn gatherTally(index: u32) -> vec4f {
  let line = 2u * min(index / TALLY_STRANDS, QUADS * TALLIES - 1u);
  var sum = ZERO;
  for (var other = 0u; other < atRunTime(HALF); other += TALLY_STRANDS) {
    sum += board[line][(index + other) % HALF] + board[line + 1u][(index + other) % HALF];
  }
  // The places of clusters past the last hold old weights.
  return select(ZERO, sum, line / (2u * TALLIES) * 4u + vec4u(0u, 1u, 2u, 3u) < vec4u(CLUSTERS));
}

// Puts the weights of the lower lanes on the board. Those of the upper lanes wait in registers, and so that they take
// half as many, each lower lane holds the last HELD of them for an upper one.
fn stageFirstHalf(index: u32) {
  let place = index % HALF;
  workgroupBarrier();
  if index >= HALF {
    @unroll for (var k = 0u; k < HELD; k++) {
      board[k][place] = weights[(HELD + k) / 4u][(HELD + k) % 4u];
    }
  }
  workgroupBarrier();
  if index < HALF {
    @unroll for (var k = 0u; k < HELD; k++) {
      board[HELD + k][place] = weights[(HELD + k) / 4u][(HELD + k) % 4u];
      let taken = board[k][place];
      board[k][place] = weights[k / 4u][k % 4u];
      weights[k / 4u][k % 4u] = taken;
    }
  }
  workgroupBarrier();
}

fn stageSecondHalf(index: u32) {
  workgroupBarrier();
  @unroll for (var k = 0u; k < HELD; k++) {
    board[select(k, HELD + k, index < HALF)][index % HALF] = weights[k / 4u][k % 4u];
  }
  workgroupBarrier();
}

// ROW_STRANDS neighbouring invocations have the same columns, and read neighbouring rows.
fn multiply(index: u32, half: u32) {
  for (var first = 0u; first < atRunTime(HALF); first += ROW_STRANDS) {
    let place = first + index % ROW_STRANDS;
    lane = half * HALF + place;
    var x: array<vec4f, MOMENT_COLUMNS>;
    @unroll for (var k = 0u; k < MOMENT_COLUMNS; k++) {
      x[k] = feature(min(index / ROW_STRANDS * MOMENT_COLUMNS + k, MOMENTS - 1u));
    }
    @unroll for (var i = 0u; i < CLUSTERS; i++) {
      let own = board[i][place];
      @unroll for (var k = 0u; k < MOMENT_COLUMNS; k++) {
        const at = i / 4u * MOMENT_COLUMNS + k;
        sums[at][i % 4u] = addDot(sums[at][i % 4u], x[k], own);
      }
    }
  }
}

// Adds up a sum that so many neighbouring invocations share.
fn deposit(group: u32, index: u32, strands: u32, slot: u32, sum: vec4f) {
  workgroupBarrier();
  board[index / HALF][index % HALF] = sum;
  workgroupBarrier();
  if index % strands == 0u && slot < SUM_VECTORS {
    var total = ZERO;
    for (var other = 0u; other < atRunTime(strands); other++) {
      total += board[index / HALF][index % HALF + other];
    }
    partials[partialIndex(group, slot)] = total;
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  var tally = ZERO;
  let blocks = activeBlocks();
  for (var own = group.x; own < blocks; own += slab.groups) {
    block = own;
    lane = index;
    workgroupBarrier();
    weighRows();
    workgroupBarrier();
    tally += gatherTally(index);
    stageFirstHalf(index);
    multiply(index, 0u);
    stageSecondHalf(index);
    multiply(index, 1u);
  }
  let line = index / TALLY_STRANDS;
  deposit(group.x, index, TALLY_STRANDS, sumSlot(line / TALLIES, line % TALLIES), tally);
  @unroll for (var quad = 0u; quad < QUADS; quad++) {
    @unroll for (var k = 0u; k < MOMENT_COLUMNS; k++) {
      let slot = sumSlot(quad, TALLIES + index / ROW_STRANDS * MOMENT_COLUMNS + k);
      deposit(group.x, index, ROW_STRANDS, slot, sums[quad * MOMENT_COLUMNS + k]);
    }
  }
}
