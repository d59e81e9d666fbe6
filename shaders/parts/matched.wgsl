// The distance to a curve in the plane. Hole: nearest(i, difference), the point of cluster i's curve that is nearest to
// each row. Both are relative to the cluster's center, with a column for each feature.

fn entry(i: u32, at: u32) -> f32 {
  return geometry(i / 4u, at)[i % 4u];
}

fn differenceFrom(i: u32) -> mat2x4f {
  return mat2x4f(loadColumn(0u) - center(i / 4u, 0u)[i % 4u], loadColumn(1u) - center(i / 4u, 1u)[i % 4u]);
}

fn distances(first: u32) -> array<vec4f, 4u * DISTANCE_QUADS> {
  var result: array<vec4f, 4u * DISTANCE_QUADS>;
  for (var k = 0u; k < 4u * DISTANCE_QUADS; k++) {
    let i = min(4u * first + k, CLUSTERS - 1u);
    let rest = differenceFrom(i) - nearest(i, differenceFrom(i));
    result[k] = rest[0] * rest[0] + rest[1] * rest[1];
  }
  return result;
}
