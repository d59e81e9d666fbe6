// The last kernel of every sweep: adds a slab's partial sums to the totals. A total is a pair of f32, a sum and the
// rounding errors made on the way to it (Knuth's two-sum), which stands in for the f64 that WGSL lacks.

@group(0) @binding(5) var<storage, read_write> partials: array<vec4f>;
// All the sums, then all the errors.
@group(0) @binding(6) var<storage, read_write> totals: array<vec4f>;

// A compiler would simplify the error terms to 0. It cannot know that this mask is always 0.
fn opaque(value: vec4f) -> vec4f {
  return bitcast<vec4f>(bitcast<vec4u>(value) ^ vec4u(converged >> 1u));
}

struct Total {
  sum: vec4f,
  error: vec4f,
}

fn add(total: Total, part: vec4f) -> Total {
  let sum = opaque(total.sum + part);
  let taken = opaque(sum - total.sum);
  return Total(sum, total.error + (opaque(total.sum - opaque(sum - taken)) + opaque(part - taken)));
}

// Few sums would leave a device idle behind one long chain each, so STRANDS invocations share the groups of a sum.
const SLOTS = LANES / STRANDS;
var<workgroup> strands: array<Total, LANES>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) index: u32) {
  if converged != 0u {
    return;
  }
  let slot = id.x * SLOTS + index % SLOTS;
  var own: Total;
  for (var group = index / SLOTS; group < slab.groups && slot < SUM_VECTORS; group += STRANDS) {
    own = add(own, partials[group * SUM_VECTORS + slot]);
  }
  strands[index] = own;
  workgroupBarrier();
  if index >= SLOTS || slot >= SUM_VECTORS {
    return;
  }
  var total: Total;
  if slab.firstBlock != 0u {
    total = Total(totals[slot], totals[SUM_VECTORS + slot]);
  }
  for (var strand = index; strand < LANES; strand += SLOTS) {
    total = add(total, strands[strand].sum);
    total.error += strands[strand].error;
  }
  totals[slot] = total.sum;
  totals[SUM_VECTORS + slot] = total.error;
}
