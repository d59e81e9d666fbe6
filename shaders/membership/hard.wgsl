// u = 1 for the nearest cluster, the first of them in a tie, and 0 for the others.
// The pool is the distance of that cluster, and its number.

fn pooled() -> Pool {
  var nearest = vec4f(NO_DISTANCE);
  var label = ZERO;
  @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
    if isSeen(k) {
      let distance = distanceAt(k);
      label = select(label, vec4f(f32(clusterAt(k))), distance < nearest);
      nearest = min(nearest, distance);
    }
  }
  return Pool(nearest, label, ZERO);
}

fn merged(a: Pool, b: Pool) -> Pool {
  let wins = (b[0] < a[0]) | ((b[0] == a[0]) & (b[1] < a[1]));
  return Pool(min(a[0], b[0]), select(a[1], b[1], wins), ZERO);
}

fn rowOf(pool: Pool) -> vec4f {
  return pool[1];
}

fn shareOf(label: vec4f, i: u32, distance: vec4f) -> Share {
  let u = vec4f(label == vec4f(f32(i)));
  return fuzzyShare(u, u);
}
