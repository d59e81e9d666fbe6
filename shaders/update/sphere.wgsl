// The point of a sphere that is nearest to the mean.
@include parts/sphere

fn unprojected(quad: u32, j: u32) -> vec4f {
  return meanOf(quad, j);
}

fn update(quad: u32) {
  let share = outwards(quad);
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    moveCenter(quad, j, projected(quad, j, share));
  }
}
