// A membership rule's view of a row whose distances fit in registers. So do the tallies, which are summed on the spot.
// The private sums are [quad][KEPT_COLUMNS].

var<private> rowWeights: vec4f;
var<private> distance: array<vec4f, 4u * QUADS>;
var<private> weights: array<mat4x4f, QUADS>;

fn distanceTo(i: u32) -> vec4f {
  return distance[i];
}

fn hold(i: u32, value: vec4f) {
  weights[i / 4u][i % 4u] = value;
}

fn held(i: u32) -> vec4f {
  return weights[i / 4u][i % 4u];
}

fn emit(i: u32, distance: vec4f, share: Share) {
  let tallies = talliesOf(share, distance, rowWeights);
  hold(i, tallies[MASS]);
  @unroll for (var k = 0u; k < TALLIES; k++) {
    sums[i / 4u * KEPT_COLUMNS + k][i % 4u] += dot(tallies[k], ONE);
  }
}

fn slotOf(k: u32) -> u32 {
  return sumSlot(k / KEPT_COLUMNS, k % KEPT_COLUMNS);
}

// Fills `weights` for the current rows.
fn weighRows() {
  rowWeights = rowWeight();
  distance = distances(0u);
  memberships();
}
