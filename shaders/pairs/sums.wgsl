// Distances that are sums over the features. An invocation takes a quad of rows and a quad of targets.
@include pairs/operands

// Each feature's weight and cap. Those of the last entry are the sum of the weights, and the sum without any feature.
@group(0) @binding(3) var<storage, read> terms: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> distances: array<vec4f>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x >= slab.pairs {
    return;
  }
  let across = slab.targets / 4u;
  let rowQuad = (slab.firstPair + id.x) / across;
  let targetQuad = (slab.firstPair + id.x) % across;
  var totals: array<vec4f, 4>;
  var present: array<vec4f, 4>;
  for (var feature = 0u; feature < slab.rowWidth; feature++) {
    let x = rows[rowQuad * slab.rowWidth + feature];
    let y = targets[targetQuad * slab.rowWidth + feature];
    let own = terms[feature];
    @unroll for (var row = 0u; row < QUAD; row++) {
      let size = abs(y - x[row]);
      let term = select(size, size * size, SQUARES);
      if HAS_GAPS {
        let weight = select(ZERO, vec4f(own.x), max(y, vec4f(x[row])) < vec4f(f32(LEAST_MISSING)));
        totals[row] += weight * min(term, vec4f(own.y));
        present[row] += weight;
      } else {
        totals[row] += term;
      }
    }
  }
  let last = terms[slab.rowWidth];
  @unroll for (var row = 0u; row < QUAD; row++) {
    var sum = totals[row];
    if HAS_GAPS {
      sum = select(vec4f(last.y), sum * (last.x / max(present[row], TINY)), present[row] > ZERO);
    }
    distances[(4u * rowQuad + row) * across + targetQuad] = select(sum, sqrt(sum), TAKES_ROOT);
  }
}
