// Flips each row's bit among the members of the clusters in its list. A second dispatch clears them again.
// Unlike a list that grows by atomics, bits keep the rows in order, so the sums come out the same in every run.
@include parts/lists

// [cluster][word of 32 rows]
@group(0) @binding(4) var<storage, read_write> members: array<atomic<u32>>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = id.x;
  for (var at = row * LENGTH; row < step.rows && at < row * LENGTH + SEEN && distances[at] < NO_DISTANCE; at++) {
    atomicXor(&members[numbers[at] * (BATCH_ROWS / 32u) + row / 32u], 1u << (row % 32u));
  }
}
