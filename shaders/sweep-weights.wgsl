// After the pools of a tiled sweep: sums the tallies of WEIGHT_QUADS quads of clusters over a share of the rows,
// and turns their distances into weights. Holes: rowOf and shareOf.
@include parts/strands

var<private> firstQuad: u32;

fn slotOf(k: u32) -> u32 {
  return sumSlot(firstQuad + k / TALLIES, k % TALLIES);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  firstQuad = group.x * WEIGHT_QUADS;
  lane = index;
  let blocks = activeBlocks();
  for (block = group.y; block < blocks; block += slab.tallyGroups) {
    let rowWeights = rowWeight();
    let pool = loadPool(0u);
    let row = rowOf(pool);
    @unroll for (var q = 0u; q < WEIGHT_QUADS; q++) {
      let first = 4u * (firstQuad + q);
      // Under the hard rule a row has weight only at the distance in its pool.
      var distance = mat4x4f(pool[0], pool[0], pool[0], pool[0]);
      @unroll for (var k = 0u; k < 4u; k++) {
        if !BY_LABEL {
          distance[k] = tile[tileIndex(0u, min(first + k, CLUSTERS - 1u))];
        }
      }
      @unroll for (var k = 0u; k < 4u; k++) {
        if first + k < CLUSTERS {
          let terms = talliesOf(shareOf(row, first + k, distance[k]), distance[k], rowWeights);
          if !BY_LABEL {
            tile[tileIndex(0u, first + k)] = terms[MASS];
          }
          @unroll for (var tally = 0u; tally < TALLIES; tally++) {
            sums[q * TALLIES + tally][k] += dot(terms[tally], ONE);
          }
        }
      }
    }
  }
  deposit(group.y);
}
