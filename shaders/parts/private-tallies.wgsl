// The private sums of a kernel that weighs all clusters: [quad][KEPT_COLUMNS], with the tallies first.
@include parts/weighing

fn addTally(i: u32, k: u32, sum: f32) {
  sums[i / 4u * KEPT_COLUMNS + k][i % 4u] += sum;
}

fn slotOf(k: u32) -> u32 {
  return sumSlot(k / KEPT_COLUMNS, k % KEPT_COLUMNS);
}
