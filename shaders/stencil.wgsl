// Each cell becomes a mean of itself and of the neighbours whose guides are like its own. An invocation takes one cell.

struct Stretch {
  cells: u32,
  margin: u32,
  reach: f32,
}

@group(0) @binding(0) var<uniform> stretch: Stretch;
@group(0) @binding(1) var<storage, read> offsets: array<i32>;
// The GUIDES planes of the guide and then the VALUES planes of values, each with its two margins.
@group(0) @binding(2) var<storage, read> planes: array<f32>;
@group(0) @binding(3) var<storage, read_write> smoothed: array<f32>;

// How far a neighbour's value in a plane is above a cell's.
fn rise(plane: u32, cell: u32, neighbour: u32) -> f32 {
  let at = plane * (stretch.cells + 2u * stretch.margin) + stretch.margin + cell;
  return planes[u32(i32(at) + offsets[neighbour])] - planes[at];
}

fn distanceTo(cell: u32, neighbour: u32) -> f32 {
  var total = 0.0;
  for (var plane = 0u; plane < GUIDES; plane++) {
    let difference = rise(plane, cell, neighbour);
    total += difference * difference;
  }
  return total;
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = id.x;
  if cell >= stretch.cells {
    return;
  }
  // The RANK least distances, in rising order.
  var least: array<f32, RANK>;
  for (var place = 0u; place < RANK; place++) {
    least[place] = f32(MOST_REACH);
  }
  for (var neighbour = 0u; neighbour < NEIGHBOURS; neighbour++) {
    var passed = distanceTo(cell, neighbour);
    for (var place = 0u; place < RANK; place++) {
      let larger = max(passed, least[place]);
      least[place] = min(passed, least[place]);
      passed = larger;
    }
  }
  let reach = clamp(max(stretch.reach, f32(STRAY_REACH) * least[RANK - 1u]), LEAST_REACH, f32(MOST_REACH));
  var mass = 1.0;
  var pull: array<f32, VALUES>;
  for (var neighbour = 0u; neighbour < NEIGHBOURS; neighbour++) {
    let root = max(0.0, reach - distanceTo(cell, neighbour)) / reach;
    mass += root * root;
    for (var plane = 0u; plane < VALUES; plane++) {
      pull[plane] += root * root * rise(GUIDES + plane, cell, neighbour);
    }
  }
  for (var plane = 0u; plane < VALUES; plane++) {
    let own = planes[(GUIDES + plane) * (stretch.cells + 2u * stretch.margin) + stretch.margin + cell];
    smoothed[plane * stretch.cells + cell] = own + pull[plane] / mass;
  }
}
