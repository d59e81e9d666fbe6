// Dynamic time warping. An invocation takes one pair, through some steps of its row. A series begins with its length.
@include pairs/operands

// For each step of the targets, each pair's least sum of a path that ends there and at its row's latest step.
@group(0) @binding(3) var<storage, read_write> sums: array<f32>;
@group(0) @binding(4) var<storage, read_write> distances: array<f32>;

// The sum of a cell that no path reaches.
const BEYOND = 1e37;

fn rowValue(row: u32, feature: u32) -> f32 {
  return rows[row / 4u * slab.rowWidth + feature][row % 4u];
}

fn targetValue(index: u32, feature: u32) -> f32 {
  return targets[index / 4u * slab.targetWidth + feature][index % 4u];
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x >= slab.pairs {
    return;
  }
  let pair = slab.firstPair + id.x;
  let row = pair / slab.targets;
  let index = pair % slab.targets;
  let steps = u32(rowValue(row, 0u));
  let others = u32(targetValue(index, 0u));
  let below = BAND + steps - min(steps, others);
  let above = BAND + others - min(steps, others);
  for (var i = slab.firstStep; i < min(steps, slab.endStep); i++) {
    let first = i - min(i, below);
    let x = rowValue(row, i + 1u);
    var diagonal = select(BEYOND, 0.0, i == 0u);
    if first > 0u {
      diagonal = sums[(first - 1u) * slab.pairs + id.x];
    }
    var left = f32(BEYOND);
    for (var j = first; j < min(others, i + above + 1u); j++) {
      let place = j * slab.pairs + id.x;
      // The band of the step before ends one cell sooner.
      let upper = select(BEYOND, sums[place], i > 0u && j < i + above);
      let difference = x - targetValue(index, j + 1u);
      left = difference * difference + min(left, min(upper, diagonal));
      sums[place] = left;
      diagonal = upper;
    }
    if i + 1u == steps {
      distances[pair] = sqrt(left);
    }
  }
}
