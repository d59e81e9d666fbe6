// Offers some clusters to each row's list, from the plane of distances. A list of all clusters is in their order, and
// any other has the nearest first.
@include parts/sparse

@group(0) @binding(1) var<storage, read> plane: array<f32>;
@group(0) @binding(2) var<storage, read_write> distances: array<f32>;
@group(0) @binding(3) var<storage, read_write> numbers: array<u32>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let row = invocation(id, groups);
  if row >= step.items {
    return;
  }
  let list = row * LENGTH;
  for (var cluster = step.first; cluster < step.first + step.count; cluster++) {
    let distance = plane[4u * row * QUADS + cluster];
    var place = min(cluster, LENGTH - 1u);
    if cluster >= LENGTH && !(distance < distances[list + place]) {
      continue;
    }
    for (; !IS_WHOLE && place > 0u && distance < distances[list + place - 1u]; place--) {
      distances[list + place] = distances[list + place - 1u];
      numbers[list + place] = numbers[list + place - 1u];
    }
    distances[list + place] = distance;
    numbers[list + place] = cluster;
  }
}
