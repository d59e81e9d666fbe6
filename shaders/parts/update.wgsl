// What the skeletons of an update share. They fill the holes moveCenter, meanOf and ownFeatures,
// the range that an invocation moves.

fn setGeometry(quad: u32, entry: u32, to: vec4f) {
  prototypes[fieldIndex(quad, FEATURES + entry)] = to;
}

fn setScalars(quad: u32, k: u32, to: vec4f) {
  prototypes[fieldIndex(quad, FIELDS - SCALARS + k)] = to;
}

// A sum over its mass, or `otherwise` for an empty cluster.
fn average(sum: vec4f, mass: vec4f, otherwise: vec4f) -> vec4f {
  return select(otherwise, sum / max(mass, vec4f(LEAST_MASS)), mass > vec4f(LEAST_MASS));
}

fn moveToMeans(quad: u32) {
  for (var j = ownFeatures().x; j < ownFeatures().y; j++) {
    moveCenter(quad, j, meanOf(quad, j));
  }
}
