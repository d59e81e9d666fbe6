@include parts/matched

// After its radius, the geometry has for each piece: its start, its step to its end,
// and 1 over that step's squared length.
fn nearest(i: u32, difference: mat2x4f) -> mat2x4f {
  var least = vec4f(NO_DISTANCE);
  var found: mat2x4f;
  for (var at = 1u; at < FIELDS - FEATURES - SCALARS; at += 5u) {
    let step = vec2f(entry(i, at + 2u), entry(i, at + 3u));
    let x = difference[0] - entry(i, at);
    let y = difference[1] - entry(i, at + 1u);
    let along = saturate((x * step.x + y * step.y) * entry(i, at + 4u));
    let rest = mat2x4f(x - along * step.x, y - along * step.y);
    let squared = rest[0] * rest[0] + rest[1] * rest[1];
    found = mat2x4f(select(found[0], rest[0], squared < least), select(found[1], rest[1], squared < least));
    least = min(least, squared);
  }
  return difference - found;
}
