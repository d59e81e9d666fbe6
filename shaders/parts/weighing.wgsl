// The weights and tallies of rows whose distances from all clusters fit in registers.
// Holes: the rule, and addTally(i, k, sum) for the tally k of cluster i.
@include parts/in-registers

var<private> weights: array<mat4x4f, QUADS>;

// Fills `weights` for the current rows, and gives their pool.
fn weighRows() -> Pool {
  let rowWeights = rowWeight();
  takeDistances(0u);
  let pool = pooled();
  let row = rowOf(pool);
  @unroll for (var i = 0u; i < CLUSTERS; i++) {
    // Left to itself, a compiler keeps whatever the pool has computed from each distance, in as many registers again.
    var own = distanceAt(i);
    if SPARES_REGISTERS {
      own = opaque(own);
    }
    let terms = talliesOf(shareOf(row, i, own), own, rowWeights);
    weights[i / 4u][i % 4u] = terms[MASS];
    @unroll for (var k = 0u; k < TALLIES; k++) {
      addTally(i, k, dot(terms[k], ONE));
    }
  }
  return pool;
}
