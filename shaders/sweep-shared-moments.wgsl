// The moments of many clusters and features, as a matrix product from workgroup memory.
// The invocations form a square of SIDE × SIDE. Each keeps MOMENT_QUADS quads × MOMENT_COLUMNS moments of all rows,
// so a value that is loaded once serves SIDE. Holes: operand and addMoment.
@include parts/deposit
@include parts/weights

// Each of an invocation's weights and operands has a line, with STEP vectors of rows for each place in the square.
var<workgroup> sharedWeights: array<array<vec4f, STEP * SIDE>, 4u * MOMENT_QUADS>;
var<workgroup> sharedOperands: array<array<vec4f, STEP * SIDE>, MOMENT_COLUMNS>;

// Where the workgroup's square begins, and the invocation's place in it.
var<private> firstQuad: u32;
var<private> firstColumn: u32;
var<private> down: u32;
var<private> across: u32;

// The banks of workgroup memory take eight vectors side by side. Eight neighbours store two places of each step, so
// each step is turned two places further. Readers take the eight places of one step, or all the same one.
fn inLine(step: u32, place: u32) -> u32 {
  return step * SIDE + (place + 2u * step) % SIDE;
}

// Neighbouring invocations load neighbouring rows.
fn stage(index: u32, firstLane: u32) {
  let step = index % STEP;
  lane = firstLane + step;
  enterWeights();
  let place = index / STEP % SIDE;
  @unroll for (var turn = 0u; turn < WEIGHT_TURNS; turn++) {
    let line = (turn * LANES + index) / (STEP * SIDE);
    let quad = min(firstQuad + place + line / 4u * SIDE, QUADS - 1u);
    sharedWeights[line][inLine(step, place)] = weightsIn(4u * quad + line % 4u);
  }
  @unroll for (var turn = 0u; turn < OPERAND_TURNS; turn++) {
    let line = (turn * LANES + index) / (STEP * SIDE);
    if line < MOMENT_COLUMNS {
      sharedOperands[line][inLine(step, place)] = operand(min(firstColumn + place + line * SIDE, MOMENTS - 1u));
    }
  }
}

// An invocation's quads and columns lie SIDE apart.
fn multiply(step: u32) {
  var weights: array<mat4x4f, MOMENT_QUADS>;
  @unroll for (var q = 0u; q < MOMENT_QUADS; q++) {
    @unroll for (var k = 0u; k < 4u; k++) {
      weights[q][k] = sharedWeights[4u * q + k][inLine(step, down)];
    }
  }
  @unroll for (var k = 0u; k < MOMENT_COLUMNS; k++) {
    let column = across + k * SIDE;
    let value = sharedOperands[k][inLine(step, across)];
    @unroll for (var q = 0u; q < MOMENT_QUADS; q++) {
      const at = q * MOMENT_COLUMNS + k;
      sums[at] = addMoment(sums[at], value, weights[q], firstQuad + down + q * SIDE, firstColumn + column);
    }
  }
}

// The f32 run of an invocation ends with each block.
fn flush(group: u32, first: bool) {
  @unroll for (var k = 0u; k < ACCUMULATORS; k++) {
    let quad = firstQuad + down + k / MOMENT_COLUMNS * SIDE;
    let column = firstColumn + across + k % MOMENT_COLUMNS * SIDE;
    if quad < QUADS && column < MOMENTS {
      let at = momentIndex(group, quad, column);
      partials[at] = select(partials[at], ZERO, first) + sums[k];
    }
    sums[k] = ZERO;
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  firstQuad = group.x * SIDE * MOMENT_QUADS;
  firstColumn = group.y * SIDE * MOMENT_COLUMNS;
  down = index / SIDE;
  across = index % SIDE;
  let blocks = activeBlocks();
  for (var own = group.z; own < blocks; own += slab.groups) {
    block = own;
    for (var firstLane = 0u; firstLane < LANES; firstLane += STEP) {
      stage(index, firstLane);
      workgroupBarrier();
      for (var step = 0u; step < atRunTime(STEP); step++) {
        multiply(step);
      }
      workgroupBarrier();
    }
    flush(group.z, own == group.z);
  }
}
