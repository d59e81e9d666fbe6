// Offers some tiles of targets to each row's list, which stays in memory from one dispatch to the next.
// An invocation takes one row. With PROBES, its targets are those of one of its nearest groups.
@include parts/lists

// [quad of targets][feature], with a tile to spare. Under IS_PRICED, the quads' prices follow from PRICES on.
@group(0) @binding(4) var<storage, read> targets: array<vec4f>;
// The first target of each group, and then their number.
@group(0) @binding(5) var<storage, read> starts: array<u32>;
// [row][probe]
@group(0) @binding(6) var<storage, read> groups: array<u32>;

fn priceOf(number: u32) -> f32 {
  if IS_PRICED {
    return targets[PRICES + number / 4u][number % 4u];
  }
  return 0.0;
}

fn isBefore(distance: f32, number: u32, at: u32) -> bool {
  let own = distance + (priceOf(number) - priceOf(numbers[at]));
  return own < distances[at] || (own == distances[at] && number < numbers[at]);
}

// The cost that a target must not exceed to enter a list, with room for the rounding of prices.
fn reach(list: u32) -> f32 {
  let last = list + LENGTH - 1u;
  if IS_PRICED {
    let price = priceOf(numbers[last]);
    return distances[last] + price + 1e-6 * (distances[last] + abs(price));
  }
  return distances[last];
}

fn term(value: f32, center: vec4f) -> vec4f {
  if IS_KL {
    return max(value * log(max(value / max(center, TINY), TINY)) + (center - value), ZERO);
  }
  return select((value - center) * (value - center), ZERO, HAS_GAPS && value >= MISSING);
}

fn insert(list: u32, distance: f32, number: u32) {
  var at = list + LENGTH;
  for (; at > list && isBefore(distance, number, at - 1u); at--) {
    if at < list + LENGTH {
      distances[at] = distances[at - 1u];
      numbers[at] = numbers[at - 1u];
    }
  }
  if at < list + LENGTH {
    distances[at] = distance;
    numbers[at] = number;
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = id.x;
  if row >= step.rows {
    return;
  }
  let list = row * LENGTH;
  for (var at = list; step.first + step.probe == 0u && at < list + LENGTH; at++) {
    distances[at] = NO_DISTANCE;
    numbers[at] = 0u;
  }
  var group = 0u;
  if PROBES > 0u {
    group = groups[row * PROBES + step.probe];
  }
  let begin = starts[group];
  let firstQuad = begin / 4u + step.first * TILE_QUADS;
  let end = min(starts[group + 1u], 4u * (firstQuad + step.count * TILE_QUADS));
  var farthest = reach(list);
  for (var quad = firstQuad; 4u * quad < end; quad += TILE_QUADS) {
    var squared: array<vec4f, TILE_QUADS>;
    @unroll for (var q = 0u; q < TILE_QUADS; q++) {
      squared[q] = ZERO;
    }
    var present = 0.0;
    for (var j = 0u; j < FEATURES; j++) {
      let value = valueOf(row, j);
      present += f32(value < MISSING);
      @unroll for (var q = 0u; q < TILE_QUADS; q++) {
        squared[q] += term(value, targets[(quad + q) * FEATURES + j]);
      }
    }
    @unroll for (var q = 0u; q < TILE_QUADS; q++) {
      if HAS_GAPS {
        squared[q] *= f32(FEATURES) / max(present, 1.0);
      }
      var costs = squared[q];
      if IS_PRICED {
        costs += targets[PRICES + quad + q];
      }
      for (var k = 0u; k < 4u && any(costs <= vec4f(farthest)); k++) {
        let number = 4u * (quad + q) + k;
        if costs[k] <= farthest && number >= begin && number < end {
          insert(list, squared[q][k], number);
          farthest = reach(list);
        }
      }
    }
  }
}
