// A rule's view of a row whose distances from SEEN clusters lie in one invocation's registers. Hole: distances.

// The clusters in the last tile, which may not be full.
const ALWAYS_SEEN = (CLUSTERS - 1u) % SEEN + 1u;

var<private> firstCluster: u32;
var<private> distance: array<vec4f, SEEN>;

fn takeDistances(firstQuad: u32) {
  firstCluster = 4u * firstQuad;
  distance = DISTANCES_FROM(firstQuad);
}

fn clusterAt(k: u32) -> u32 {
  return firstCluster + k;
}

fn isSeen(k: u32) -> bool {
  return k < ALWAYS_SEEN || (SEEN < CLUSTERS && clusterAt(k) < CLUSTERS);
}

fn distanceAhead(k: u32, clusters: u32) -> vec4f {
  return distance[(k + clusters) % SEEN];
}

fn distanceAt(k: u32) -> vec4f {
  return distance[k];
}

fn sumOfStrands(own: Pool) -> Pool {
  return own;
}

fn areAllSettled(isSettled: bool) -> bool {
  return isSettled;
}
