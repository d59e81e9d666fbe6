// Adds up the private sums of a workgroup in a fixed order, through workgroup memory, a round of them at a time.
@include parts/deposit

const RUN = LANES / ROUND;

var<workgroup> staged: array<array<vec4f, LANES>, ROUND>;
var<workgroup> runs: array<vec4f, LANES>;

fn deposit(group: u32) {
  @unroll for (var round = 0u; round < ROUNDS; round++) {
    @unroll for (var k = 0u; k < ROUND; k++) {
      staged[k][lane] = sums[min(round * ROUND + k, ACCUMULATORS - 1u)];
    }
    depositRound(group, round * ROUND);
  }
}

fn depositRound(group: u32, first: u32) {
  workgroupBarrier();
  var run = vec4f();
  for (var step = 0u; step < ROUND; step++) {
    run += staged[lane / RUN][step * RUN + lane % RUN];
  }
  runs[lane] = run;
  workgroupBarrier();
  let slot = slotOf(first + lane);
  if lane < min(ROUND, ACCUMULATORS - first) && slot < SUM_VECTORS {
    var total = vec4f();
    for (var step = 0u; step < RUN; step++) {
      total += runs[lane * RUN + step];
    }
    partials[partialIndex(group, slot)] = total;
  }
}
