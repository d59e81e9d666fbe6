// The last kernel of every sweep: adds a slab's partial sums to the totals. A total is a pair of f32, a sum and the
// rounding errors made on the way to it (Knuth's two-sum), which stands in for the f64 that WGSL lacks.
@include parts/partials

// All the sums, then all the errors.
@group(0) @binding(7) var<storage, read_write> totals: array<vec4f>;

struct Total {
  sum: vec4f,
  error: vec4f,
}

// A compiler would simplify the error terms to 0, were they not opaque.
fn add(total: Total, part: vec4f) -> Total {
  let sum = opaque(total.sum + part);
  let taken = opaque(sum - total.sum);
  return Total(sum, total.error + (opaque(total.sum - opaque(sum - taken)) + opaque(part - taken)));
}

// Few sums would leave a device idle behind one long chain each, so TOTAL_STRANDS invocations share a sum.
const SLOTS = LANES / TOTAL_STRANDS;
var<workgroup> strands: array<Total, LANES>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) index: u32) {
  if converged != 0u {
    return;
  }
  let slot = id.x * SLOTS + index % SLOTS;
  let groups = select(slab.groups, slab.tallyGroups, slot % SUM_COLUMNS < TALLIES);
  var own: Total;
  for (var group = index / SLOTS; group < groups && slot < SUM_VECTORS; group += TOTAL_STRANDS) {
    own = add(own, partials[partialIndex(group, slot)]);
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
