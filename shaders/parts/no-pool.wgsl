// For the rules in which a row's share in one cluster does not depend on the others.

fn pooled() -> Pool {
  return Pool();
}

fn merged(a: Pool, b: Pool) -> Pool {
  return a;
}

fn rowOf(pool: Pool) -> Pool {
  return pool;
}
