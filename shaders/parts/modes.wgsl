// What the updates among categories share.
// A center is a slot for each feature, and the geometry's first band is each slot's distance. Given:
// each feature's first slot, the number of slots, the share within which counts are equal, and then the update's own.

// The spare notes of a quad.
const JUMPED = 0u;
const CHANGE = 1u;
const LARGEST = 2u;
const OWN_NOTES = 3u;

fn spare(quad: u32, k: u32) -> u32 {
  return QUADS * (FEATURES + k) + quad;
}

fn firstSlot(j: u32) -> u32 {
  return u32(given[j]);
}

fn option(k: u32) -> f32 {
  return given[FEATURES + 2u + k];
}

// The last quad may end in copies of the last cluster, which do not count.
fn isCluster(quad: u32) -> vec4<bool> {
  return 4u * quad + vec4u(0u, 1u, 2u, 3u) < vec4u(CLUSTERS);
}

// Moves each feature to its category of most weight. In a tie, or in an empty cluster, the mode stays.
// Says where one moved.
fn moveToModes(quad: u32) -> vec4<bool> {
  var moved = vec4(false);
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let old = center(quad, j);
    var mode = old;
    var most: vec4f;
    @unroll for (var k = 0u; k < 4u; k++) {
      most[k] = moment(quad, u32(old[k]))[k];
    }
    for (var slot = firstSlot(j); slot < firstSlot(j + 1u); slot++) {
      let count = moment(quad, slot);
      let wins = (count > (1.0 + given[FEATURES + 1u]) * most) & (tally(quad, MASS) > vec4f(LEAST_MASS));
      mode = select(mode, vec4f(f32(slot)), wins);
      most = select(most, count, wins);
    }
    moved |= mode != old;
    moveCenter(quad, j, mode);
  }
  return moved;
}

var<private> change: vec4f;
var<private> largest: vec4f;

fn setTerm(quad: u32, slot: u32, to: vec4f) {
  change = max(change, abs(to - geometry(quad, slot)));
  largest = max(largest, max(to, geometry(quad, slot)));
  setGeometry(quad, slot, to);
}

// Follows the last `setTerm` of a quad.
fn noteTerms(quad: u32) {
  notes[spare(quad, CHANGE)] = select(ZERO, change, isCluster(quad));
  notes[spare(quad, LARGEST)] = select(ZERO, largest, isCluster(quad));
}
