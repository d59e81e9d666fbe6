// For each query, its K nearest rows in each orthant. An invocation takes one query, and all read the same rows,
// four at a time. Its lists stay in memory from one span of rows to the next.

struct Span {
  firstVector: u32,
  vectors: u32,
  // The shard's first row among all, and how many it has.
  firstRow: u32,
  rows: u32,
  queries: u32,
  // The first span starts the lists afresh.
  fresh: u32,
}

@group(0) @binding(0) var<uniform> span: Span;
// [block][column][lane]
@group(0) @binding(1) var<storage, read> rows: array<vec4f>;
// [query][feature]
@group(0) @binding(2) var<storage, read> queries: array<f32>;
// [query][orthant][K], the nearest first.
@group(0) @binding(3) var<storage, read_write> distances: array<f32>;
@group(0) @binding(4) var<storage, read_write> found: array<i32>;

fn insert(list: u32, distance: f32, row: u32) {
  var at = list + K - 1u;
  for (; at > list && distance < distances[at - 1u]; at--) {
    distances[at] = distances[at - 1u];
    found[at] = found[at - 1u];
  }
  distances[at] = distance;
  found[at] = i32(row);
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x >= span.queries {
    return;
  }
  let lists = id.x * ORTHANTS * K;
  for (var at = lists; span.fresh != 0u && at < lists + ORTHANTS * K; at++) {
    distances[at] = NO_DISTANCE;
    found[at] = -1;
  }
  var query: array<f32, FEATURES>;
  @unroll for (var j = 0u; j < FEATURES; j++) {
    query[j] = queries[id.x * FEATURES + j];
  }
  for (var vector = span.firstVector; vector < span.firstVector + span.vectors; vector++) {
    var squared = ZERO;
    var orthants = vec4u();
    @unroll for (var j = 0u; j < FEATURES; j++) {
      let difference = query[j] - rows[(vector / LANES * COLUMNS + j) * LANES + vector % LANES];
      squared += difference * difference;
      orthants |= select(vec4u(), vec4u(1u << j), difference >= ZERO);
    }
    @unroll for (var k = 0u; k < 4u; k++) {
      let list = lists + orthants[k] * K;
      // The only row at distance 0 is the query itself.
      if squared[k] < distances[list + K - 1u] && squared[k] > 0.0 && 4u * vector + k < span.rows {
        insert(list, squared[k], span.firstRow + 4u * vector + k);
      }
    }
  }
}
