// A membership rule's view of a row whose distances lie in the tile.

fn distanceTo(i: u32) -> vec4f {
  return tile[tileIndex(DISTANCE_PLANE, i)];
}

fn hold(i: u32, value: vec4f) {
  tile[tileIndex(WEIGHT_PLANE, i)] = value;
}

fn held(i: u32) -> vec4f {
  return tile[tileIndex(WEIGHT_PLANE, i)];
}
