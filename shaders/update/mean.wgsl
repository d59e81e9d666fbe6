// v = Σ w x / Σ w. An empty cluster keeps its center.
fn update(quad: u32) {
  moveToMeans(quad);
}
