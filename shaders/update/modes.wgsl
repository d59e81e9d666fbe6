// k-modes: the modes, and a distance of 1 for each mismatch.
@include parts/modes

fn update(quad: u32) {
  notes[spare(quad, JUMPED)] = vec4f(moveToModes(quad));
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    for (var slot = firstSlot(j); slot < firstSlot(j + 1u); slot++) {
      setTerm(quad, slot, vec4f(center(quad, j) != vec4f(f32(slot))));
    }
  }
  noteTerms(quad);
}
