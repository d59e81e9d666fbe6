// How far prototypes among categories moved: 1 while a mode changes,
// and then the change in a table over the largest entry of any.
@include parts/modes

// A table's entries carry this many times the rounding errors of a center.
const ROUGHNESS = 4.0;

fn update(quad: u32) {
  var most = TINY;
  for (var other = 0u; other < atRunTime(QUADS); other++) {
    most = max(most, notes[spare(other, LARGEST)]);
  }
  let shift = max(notes[spare(quad, JUMPED)], notes[spare(quad, CHANGE)] / max(max(most.x, most.y), max(most.z, most.w)));
  @unroll for (var k = 0u; k < 4u; k++) {
    status.moves[4u * quad + k] = vec2f(shift[k], ROUGHNESS);
  }
}
