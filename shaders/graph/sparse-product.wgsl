// A sparse matrix in compressed rows, times a dense one. An invocation takes one entry of the product.

@group(0) @binding(0) var<storage, read> starts: array<u32>;
@group(0) @binding(1) var<storage, read> columns: array<u32>;
@group(0) @binding(2) var<storage, read> values: array<f32>;
// Both are [row][WIDTH].
@group(0) @binding(3) var<storage, read> dense: array<f32>;
@group(0) @binding(4) var<storage, read_write> product: array<f32>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let entry = id.y * groups.x * LANES + id.x;
  let row = entry / WIDTH;
  if row + 1u >= arrayLength(&starts) {
    return;
  }
  var sum = 0.0;
  for (var at = starts[row]; at < starts[row + 1u]; at++) {
    sum += values[at] * dense[columns[at] * WIDTH + entry % WIDTH];
  }
  product[entry] = sum;
}
