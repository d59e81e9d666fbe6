// Euclidean distances as ‖x‖² + ‖v‖² − 2 x · v, which takes one multiply-add for each term. Those that have cancelled
// are taken again from the differences. Hole: distances.

// A distance under this share of ‖x‖² has cancelled. Any other is at least 1/76 of ‖x‖² + ‖v‖².
const CANCELLED = 1.0 / 32.0;

fn distancesByProducts(first: u32) -> array<vec4f, SEEN> {
  var result: array<vec4f, SEEN>;
  var squares = ZERO;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let x = feature(j);
    squares += x * x;
    @unroll for (var q = 0u; q < DISTANCE_QUADS; q++) {
      let v = center(min(first + q, QUADS - 1u), j);
      @unroll for (var k = 0u; k < 4u; k++) {
        result[4u * q + k] += x * v[k];
      }
    }
  }
  var least = squares;
  @unroll for (var k = 0u; k < SEEN; k++) {
    result[k] = squares + prototypes[lengthIndex(min(first + k / 4u, QUADS - 1u))][k % 4u] - 2.0 * result[k];
    least = min(least, result[k]);
  }
  let limit = CANCELLED * squares;
  if any(least < limit) {
    var count = ZERO;
    var cancelled = vec4u();
    @unroll for (var k = 0u; k < SEEN; k++) {
      let hasCancelled = (result[k] < limit) & vec4(isSeen(k));
      count += vec4f(hasCancelled);
      cancelled = select(cancelled, vec4u(k), hasCancelled);
    }
    // Where centers crowd, all are taken again. In tight clusters it is only each row's own.
    if any(count > ONE) {
      result = distances(first);
    } else {
      let mended = distancesFromOwn(4u * first + cancelled);
      @unroll for (var k = 0u; k < SEEN; k++) {
        result[k] = select(result[k], mended, cancelled == vec4u(k));
      }
    }
  }
  return result;
}

// Each row's distance from a cluster of its own.
fn distancesFromOwn(clusters: vec4u) -> vec4f {
  let starts = HEADER_VECTORS + clusters / 4u * FIELDS;
  let places = clusters % 4u;
  var sum = ZERO;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    var difference = feature(j);
    @unroll for (var k = 0u; k < 4u; k++) {
      difference[k] -= prototypes[starts[k] + j][places[k]];
    }
    sum += difference * difference;
  }
  return sum;
}
