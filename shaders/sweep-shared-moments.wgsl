// The moments of many clusters and features, as a matrix product from workgroup memory.
// The invocations form a square of SIDE × SIDE. Each keeps MOMENT_QUADS quads × MOMENT_COLUMNS moments of all rows,
// so a value that is loaded once serves SIDE. Holes: operand and moment.
@include parts/deposit

// Vectors of rows between two barriers.
const STEP = 4u;
const SHARED_CLUSTERS = 4u * SIDE * MOMENT_QUADS;
const SHARED_COLUMNS = SIDE * MOMENT_COLUMNS;

var<workgroup> sharedWeights: array<array<vec4f, SHARED_CLUSTERS>, STEP>;
var<workgroup> sharedOperands: array<array<vec4f, SHARED_COLUMNS>, STEP>;

// Where the workgroup's square begins, and the invocation's place in it.
var<private> firstQuad: u32;
var<private> firstColumn: u32;
var<private> down: u32;
var<private> across: u32;

// Neighbouring invocations load neighbouring rows.
fn stage(index: u32, firstLane: u32) {
  let step = index % STEP;
  lane = firstLane + step;
  for (var i = index / STEP; i < SHARED_CLUSTERS; i += LANES / STEP) {
    sharedWeights[step][i] = tile[tileIndex(WEIGHT_PLANE, min(4u * firstQuad + i, 4u * QUADS - 1u))];
  }
  for (var j = index / STEP; j < SHARED_COLUMNS; j += LANES / STEP) {
    sharedOperands[step][j] = operand(min(firstColumn + j, MOMENTS - 1u));
  }
}

// An invocation's quads and columns lie SIDE apart, so that neighbours read different banks.
fn multiply(step: u32) {
  @unroll for (var q = 0u; q < MOMENT_QUADS; q++) {
    let quad = down + q * SIDE;
    let i = 4u * quad;
    let weights = mat4x4f(sharedWeights[step][i], sharedWeights[step][i + 1u], sharedWeights[step][i + 2u], sharedWeights[step][i + 3u]);
    @unroll for (var k = 0u; k < MOMENT_COLUMNS; k++) {
      let column = across + k * SIDE;
      sums[q * MOMENT_COLUMNS + k] += moment(sharedOperands[step][column], weights, firstQuad + quad, firstColumn + column);
    }
  }
}

// The f32 run of an invocation ends with each block.
fn flush(group: u32, first: bool) {
  @unroll for (var k = 0u; k < ACCUMULATORS; k++) {
    let slot = sumSlot(firstQuad + down + k / MOMENT_COLUMNS * SIDE, TALLIES + firstColumn + across + k % MOMENT_COLUMNS * SIDE);
    if slot < SUM_VECTORS {
      let at = group * SUM_VECTORS + slot;
      partials[at] = select(partials[at], ZERO, first) + sums[k];
    }
    sums[k] = ZERO;
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  firstQuad = group.x * SIDE * MOMENT_QUADS;
  firstColumn = group.y * SHARED_COLUMNS;
  down = index / SIDE;
  across = index % SIDE;
  let blocks = activeBlocks();
  for (var own = group.z; own < blocks; own += slab.groups) {
    block = own;
    for (var firstLane = 0u; firstLane < LANES; firstLane += STEP) {
      stage(index, firstLane);
      workgroupBarrier();
      for (var step = 0u; step < STEP; step++) {
        multiply(step);
      }
      workgroupBarrier();
    }
    flush(group.z, own == group.z);
  }
}
