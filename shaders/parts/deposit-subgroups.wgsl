// Adds up the private sums of a workgroup in a fixed order: within each subgroup,
// and then one subgroup after the other. WebGPU promises neither the size of a subgroup nor which invocations it has,
// so each is ranked by its first lane.
enable subgroups;
@include parts/deposit

// A bit for the first lane of each subgroup. There are at most 64 lanes.
var<workgroup> leaders: array<atomic<u32>, 2>;
var<workgroup> turns: u32;
var<workgroup> gathered: array<vec4f, ACCUMULATORS>;

fn deposit(group: u32) {
  let leads = subgroupMin(lane) == lane;
  @unroll for (var k = 0u; k < ACCUMULATORS; k++) {
    sums[k] = subgroupAdd(sums[k]);
  }
  if leads {
    atomicOr(&leaders[lane / 32u], 1u << (lane % 32u));
  }
  workgroupBarrier();
  let low = atomicLoad(&leaders[0]);
  let high = atomicLoad(&leaders[1]);
  let below = (1u << (lane % 32u)) - 1u;
  let rank = select(countOneBits(low & below), countOneBits(low) + countOneBits(high & below), lane >= 32u);
  if lane == 0u {
    turns = countOneBits(low) + countOneBits(high);
  }
  let count = workgroupUniformLoad(&turns);
  for (var turn = 0u; turn < count; turn++) {
    if leads && rank == turn {
      @unroll for (var k = 0u; k < ACCUMULATORS; k++) {
        gathered[k] += sums[k];
      }
    }
    workgroupBarrier();
  }
  for (var k = lane; k < ACCUMULATORS; k += LANES) {
    if slotOf(k) < SUM_VECTORS {
      partials[partialIndex(group, slotOf(k))] = gathered[k];
    }
  }
}
