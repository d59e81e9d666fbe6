// Copies values into a buffer that only a shader may write.

@group(0) @binding(0) var<storage, read> source: array<u32>;
@group(0) @binding(1) var<storage, read_write> output: array<u32>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x < arrayLength(&source) {
    output[id.x] = source[id.x];
  }
}
