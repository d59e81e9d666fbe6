// Applies a membership rule to the first SEEN places of each list, which it takes for its clusters.
// An invocation takes four rows. Holes: pooled, rowOf and shareOf.
@include parts/lists
@include parts/share

// m, 1 / (m − 1) and the scalar that all clusters share. Then what is added to each cluster's distances.
@group(0) @binding(4) var<storage, read> parameters: array<f32>;
@group(0) @binding(5) var<storage, read_write> shares: array<f32>;
@group(0) @binding(6) var<storage, read_write> results: array<u32>;

alias Pool = mat3x4f;

struct Constants {
  m: f32,
  power: f32,
}

// It is no constant, or the compiler would unroll the loops and hold every place in registers.
var<private> SEEN: u32;
// The last row stands in for those past the end.
var<private> own: vec4u;
// Under IS_PRICED, each row's least distance.
var<private> least: vec4f;

fn constants() -> Constants {
  return Constants(parameters[0], parameters[1]);
}

fn scalar(i: u32, k: u32) -> f32 {
  return select(0.0, parameters[2], k == 0u);
}

fn isSeen(place: u32) -> bool {
  return true;
}

fn clusterAt(place: u32) -> u32 {
  return place;
}

fn listedAt(place: u32) -> vec4f {
  let at = own * LENGTH + place;
  return vec4f(distances[at.x], distances[at.y], distances[at.z], distances[at.w]);
}

fn addedAt(place: u32) -> vec4f {
  let at = own * LENGTH + place;
  return vec4f(parameters[3u + numbers[at.x]], parameters[3u + numbers[at.y]], parameters[3u + numbers[at.z]], parameters[3u + numbers[at.w]]);
}

fn distanceAt(place: u32) -> vec4f {
  if IS_PRICED {
    return least + max(listedAt(place) - listedAt(0u) + (addedAt(place) - addedAt(0u)), ZERO);
  }
  return listedAt(place) + addedAt(place);
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if 4u * id.x >= step.rows {
    return;
  }
  SEEN = step.count;
  own = min(4u * id.x + vec4u(0u, 1u, 2u, 3u), vec4u(step.rows - 1u));
  var rowWeight = ONE;
  if COLUMNS > FEATURES {
    rowWeight = vec4f(valueOf(own.x, FEATURES), valueOf(own.y, FEATURES), valueOf(own.z, FEATURES), valueOf(own.w, FEATURES));
  }
  least = vec4f(NO_DISTANCE);
  for (var place = 0u; place < SEEN && IS_PRICED; place++) {
    least = min(least, listedAt(place));
  }
  let row = rowOf(pooled());
  var largest = ZERO;
  var best = vec4u();
  var total = ZERO;
  var cost = ZERO;
  for (var place = 0u; place < SEEN; place++) {
    let distance = distanceAt(place);
    let share = shareOf(row, place, distance);
    best = select(best, vec4u(place), share.membership > largest);
    largest = max(largest, share.membership);
    total += share.membership;
    cost += select(share.weight * distance, share.terms[0], HAS_COST);
    if IS_PRICED {
      cost -= share.weight * (distance - listedAt(place));
    }
    @unroll for (var k = 0u; k < 4u; k++) {
      shares[own[k] * LENGTH + place] = share.membership[k];
      shares[WEIGHTS + own[k] * LENGTH + place] = rowWeight[k] * share.weight[k];
    }
  }
  @unroll for (var k = 0u; k < 4u; k++) {
    results[LABELS + own[k]] = numbers[own[k] * LENGTH + best[k]];
    results[TOTALS + own[k]] = bitcast<u32>(total[k]);
    results[COSTS + own[k]] = bitcast<u32>(rowWeight[k] * cost[k]);
    results[ROW_WEIGHTS + own[k]] = bitcast<u32>(rowWeight[k]);
  }
}
