// The second kernel of an assignment: turns the plane of distances into memberships and typicalities,
// and labels the rows. Hole: memberships.

// [block][lane] of labels, then the same of the bits of each row's sum of typicalities.
@group(0) @binding(5) var<storage, read_write> labels: array<vec4u>;

var<private> largest: vec4f;
var<private> totalTypicality: vec4f;
var<private> label: vec4u;

fn emit(i: u32, distance: vec4f, share: Share) {
  tile[tileIndex(WEIGHT_PLANE, i)] = share.membership;
  tile[tileIndex(DISTANCE_PLANE, i)] = share.typicality;
  totalTypicality += share.typicality;
  label = select(label, vec4u(i), share.membership > largest);
  largest = max(largest, share.membership);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  memberships();
  labels[block * LANES + lane] = label;
  labels[(slab.blocks + block) * LANES + lane] = bitcast<vec4u>(totalTypicality);
}
