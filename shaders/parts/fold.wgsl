// The pool of a pairwise pass, whose first vector is its result. Holes: START, targetTerm and fold.

fn pooled() -> Pool {
  let weight = rowWeight();
  var result = vec4f(START);
  @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
    if isSeen(k) {
      result = fold(result, targetTerm(distanceAt(k), clusterAt(k), weight));
    }
  }
  return Pool(result, ZERO, ZERO);
}

fn merged(a: Pool, b: Pool) -> Pool {
  return Pool(fold(a[0], b[0]), ZERO, ZERO);
}
