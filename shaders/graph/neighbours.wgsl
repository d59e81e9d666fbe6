// For each query, its K nearest targets. An invocation takes one query, and all read the same targets, four at a time.
// Its list stays in memory from one span of targets to the next.

struct Span {
  firstQuad: u32,
  endQuad: u32,
  targets: u32,
  queries: u32,
}

@group(0) @binding(0) var<uniform> span: Span;
// [quad][feature]
@group(0) @binding(1) var<storage, read> targets: array<vec4f>;
// [block][feature][lane]
@group(0) @binding(2) var<storage, read> queries: array<f32>;
// [query][K], the nearest first.
@group(0) @binding(3) var<storage, read_write> distances: array<f32>;
@group(0) @binding(4) var<storage, read_write> found: array<u32>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let query = group.x * LANES + lane;
  if query >= span.queries {
    return;
  }
  let list = query * K;
  for (var at = list; span.firstQuad == 0u && at < list + K; at++) {
    distances[at] = NO_DISTANCE;
  }
  var bound = distances[list + K - 1u];
  for (var quad = span.firstQuad; quad < span.endQuad; quad++) {
    var squared = ZERO;
    for (var j = 0u; j < FEATURES; j++) {
      let difference = queries[(group.x * FEATURES + j) * LANES + lane] - targets[quad * FEATURES + j];
      squared += difference * difference;
    }
    @unroll for (var k = 0u; k < 4u; k++) {
      if squared[k] < bound && 4u * quad + k < span.targets {
        var at = list + K - 1u;
        for (; at > list && squared[k] < distances[at - 1u]; at--) {
          distances[at] = distances[at - 1u];
          found[at] = found[at - 1u];
        }
        distances[at] = squared[k];
        found[at] = 4u * quad + k;
        bound = distances[list + K - 1u];
      }
    }
  }
}
