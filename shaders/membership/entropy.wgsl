// u ∝ α exp(−D / ν), w = u, at a cost of u D + ν u ln(u / α). The scalars are ν and −ν ln α.
// The pool is the least D − ν ln α, and the sum of the affinities relative to that.

struct Row {
  nearest: vec4f,
  total: vec4f,
  freeEnergy: vec4f,
}

fn affinity(nearest: vec4f, distance: vec4f) -> vec4f {
  return decay(max(distance - nearest, ZERO) / scalar(0u, 0u));
}

fn pooled() -> Pool {
  var nearest = vec4f(NO_DISTANCE);
  @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
    if isSeen(k) {
      nearest = min(nearest, distanceAt(k) + scalar(clusterAt(k), 1u));
    }
  }
  var total = ZERO;
  @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
    if isSeen(k) {
      total += affinity(nearest, distanceAt(k) + scalar(clusterAt(k), 1u));
    }
  }
  return Pool(nearest, total, ZERO);
}

fn merged(a: Pool, b: Pool) -> Pool {
  let nearest = min(a[0], b[0]);
  return Pool(nearest, a[1] * affinity(nearest, a[0]) + b[1] * affinity(nearest, b[0]), ZERO);
}

fn rowOf(pool: Pool) -> Row {
  return Row(pool[0], pool[1], pool[0] - scalar(0u, 0u) * log(pool[1]));
}

fn shareOf(row: Row, i: u32, distance: vec4f) -> Share {
  let u = affinity(row.nearest, distance + scalar(i, 1u)) / row.total;
  return typicalShare(u, ZERO, u, u * row.freeEnergy);
}
