// A rule's view of a row whose distances lie in the plane. STRANDS invocations of a workgroup share the row, and each
// sees every STRANDS-th cluster. So STRANDS workgroups share a block.
@include parts/tile

const STRAND_LANES = LANES / STRANDS;

var<private> strand: u32;
var<workgroup> exchanged: array<Pool, LANES>;
var<workgroup> unsettled: bool;

fn enterStrand(group: vec3u, index: u32) {
  block = group.y;
  lane = group.x * STRAND_LANES + index % STRAND_LANES;
  strand = select(0u, index / STRAND_LANES, STRANDS > 1u);
}

fn clusterAt(k: u32) -> u32 {
  return strand + k * STRANDS;
}

fn isSeen(k: u32) -> bool {
  return clusterAt(k) < CLUSTERS;
}

fn distanceAhead(k: u32, clusters: u32) -> vec4f {
  return tile[tileIndex(0u, min(clusterAt(k) + clusters, CLUSTERS - 1u))];
}

fn distanceAt(k: u32) -> vec4f {
  return distanceAhead(k, 0u);
}

// Shows three values to the other strands of the row.
fn exchange(own: Pool) {
  workgroupBarrier();
  exchanged[strand * STRAND_LANES + lane % STRAND_LANES] = own;
  workgroupBarrier();
}

fn ofStrand(other: u32) -> Pool {
  return exchanged[other * STRAND_LANES + lane % STRAND_LANES];
}

fn sumOfStrands(own: Pool) -> Pool {
  exchange(own);
  var sum = Pool();
  for (var other = 0u; other < STRANDS; other++) {
    sum += ofStrand(other);
  }
  return sum;
}

// Whether a loop may end. One with barriers must end for the whole workgroup at once.
fn areAllSettled(isSettled: bool) -> bool {
  exchange(Pool(vec4f(f32(!isSettled)), ZERO, ZERO));
  if strand == 0u && lane % STRAND_LANES == 0u {
    var count = 0.0;
    for (var other = 0u; other < STRAND_LANES; other++) {
      count += exchanged[other][0].x;
    }
    unsettled = count > 0.0;
  }
  return !workgroupUniformLoad(&unsettled);
}
