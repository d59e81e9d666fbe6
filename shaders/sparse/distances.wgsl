// Fills the plane of a shard's distances. engine/sparse.ts has the formulas.
@include parts/sparse

@group(0) @binding(1) var<storage, read> shard: array<u32>;
// The centers, or under IS_KL their logarithms.
@group(0) @binding(2) var<storage, read> table: array<vec4f>;
// Four lines: each center's own term, its scale, and its squared length in fixed point.
@group(0) @binding(3) var<storage, read> terms: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> plane: array<vec4f>;

fn valueAt(cell: u32) -> f32 {
  return bitcast<f32>(shard[step.values + cell]);
}

fn centersAt(cell: u32, quad: u32) -> vec4f {
  return table[shard[step.indices + cell] * QUADS + quad];
}

// A turn of each loop takes STRIDE cells, so that the longest row stays within a device's limit on turns.
fn nearDistances(start: u32, end: u32, quad: u32) -> vec4f {
  let scale = bitcast<vec4f>(terms[QUADS + quad]);
  var inside = ZERO;
  var squares = Fixed();
  for (var run = start; run < end; run += RUN * STRIDE) {
    var part = ZERO;
    var partSquares = Fixed();
    for (var cell = run; cell < min(end, run + RUN * STRIDE); cell += STRIDE) {
      @unroll for (var k = 0u; k < STRIDE; k++) {
        if cell + k < end {
          let centers = centersAt(cell + k, quad);
          let difference = valueAt(cell + k) - centers;
          part += difference * difference;
          partSquares = addSquare(partSquares, centers, scale);
        }
      }
    }
    inside += part;
    squares = Fixed(squares.whole + partSquares.whole, squares.fraction + partSquares.fraction);
  }
  let fraction = bitcast<vec4f>(terms[3u * QUADS + quad]);
  let outside = vec4f(terms[2u * QUADS + quad] - squares.whole) + (fraction - squares.fraction);
  return inside + select(ZERO, outside / scale, outside > 1e-5 * fraction);
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let own = invocation(id, groups);
  let row = own / QUADS;
  let quad = own % QUADS;
  if row >= step.items {
    return;
  }
  let start = shard[step.starts + row];
  let end = shard[step.starts + row + 1u];
  var products = ZERO;
  for (var run = start; run < end; run += RUN * STRIDE) {
    var part = ZERO;
    for (var cell = run; cell < min(end, run + RUN * STRIDE); cell += STRIDE) {
      @unroll for (var k = 0u; k < STRIDE; k++) {
        if cell + k < end {
          part += valueAt(cell + k) * centersAt(cell + k, quad);
        }
      }
    }
    products += part;
  }
  let both = bitcast<f32>(shard[select(step.lengths, step.entropies, IS_KL) + row]) + bitcast<vec4f>(terms[quad]);
  let distances = both - select(2.0, 1.0, IS_KL) * products;
  let isNear = distances < NEAR_SHARE * both;
  var near = ZERO;
  if !IS_KL && any(isNear) {
    near = nearDistances(start, end, quad);
  }
  plane[own] = select(distances, near, isNear);
}
