// The pool of the fuzzy rule, for those that add nothing to it.

fn pooled() -> Pool {
  return fuzzyPool(CLUSTERS);
}

fn rowOf(pool: Pool) -> FuzzyRow {
  return fuzzyRow(pool);
}
