// The first kernel of a product: K · W for one block of rows, one run of targets and KEPT_COLUMNS columns.
// Hole: kernelValues(quad), four rows × four targets, with a column for each target.
@include parts/product

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  enter(group.x, index);
  let firstColumn = group.z * KEPT_COLUMNS;
  var sums: array<vec4f, KEPT_COLUMNS>;
  for (var quad = group.y * RUN_QUADS; quad < runEnd(group.y); quad++) {
    // Targets whose coefficients are all 0 cost nothing. Every invocation of the workgroup skips the same ones.
    var counts = false;
    @unroll for (var k = 0u; k < KEPT_COLUMNS; k++) {
      counts |= any(field(quad, FEATURES + min(firstColumn + k, COLUMNS - 1u)) != ZERO);
    }
    if !counts {
      continue;
    }
    let values = kernelValues(quad);
    @unroll for (var k = 0u; k < KEPT_COLUMNS; k++) {
      sums[k] += values * field(quad, FEATURES + min(firstColumn + k, COLUMNS - 1u));
    }
  }
  @unroll for (var k = 0u; k < KEPT_COLUMNS; k++) {
    if firstColumn + k < COLUMNS {
      partials[partialIndex(group.y, firstColumn + k)] = sums[k];
    }
  }
}
