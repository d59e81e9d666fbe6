// The second kernel of an assignment: turns the plane of distances into memberships, and labels the rows.
// Hole: memberships.

// [block][lane]
@group(0) @binding(5) var<storage, read_write> labels: array<vec4u>;

var<private> largest: vec4f;
var<private> label: vec4u;

fn emit(i: u32, distance: vec4f, share: Share) {
  tile[tileIndex(WEIGHT_PLANE, i)] = share.membership;
  label = select(label, vec4u(i), share.membership > largest);
  largest = max(largest, share.membership);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  block = group.x;
  lane = index;
  memberships();
  labels[block * LANES + lane] = label;
}
