// The last kernel of every sweep: adds a slab's partial sums to the totals. A total is a pair of f32, a sum and the
// rounding errors made on the way to it (Knuth's two-sum), which stands in for the f64 that WGSL lacks.

@group(0) @binding(5) var<storage, read_write> partials: array<vec4f>;
// All the sums, then all the errors.
@group(0) @binding(6) var<storage, read_write> totals: array<vec4f>;

// A compiler would simplify the error terms to 0. It cannot know that this mask is always 0.
fn opaque(value: vec4f) -> vec4f {
  return bitcast<vec4f>(bitcast<vec4u>(value) ^ vec4u(converged >> 1u));
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let slot = id.x;
  if slot >= SUM_VECTORS || converged != 0u {
    return;
  }
  var sum = select(totals[slot], vec4f(), slab.first != 0u);
  var error = select(totals[SUM_VECTORS + slot], vec4f(), slab.first != 0u);
  for (var group = 0u; group < slab.groups; group++) {
    let part = partials[group * SUM_VECTORS + slot];
    let next = opaque(sum + part);
    let taken = opaque(next - sum);
    error += opaque(sum - opaque(next - taken)) + opaque(part - taken);
    sum = next;
  }
  totals[slot] = sum;
  totals[SUM_VECTORS + slot] = error;
}
