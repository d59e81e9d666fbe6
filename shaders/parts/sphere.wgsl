// The projection of centers on a sphere. `given` has 1 / R², then |c|² / R² − 1 and then the sphere's center c.
// Hole: unprojected(quad, j), a feature of four points.

// The share of its way from c that takes each point onto the sphere, or −1 for a point on c.
// It is found from the point's height |v − c|² / R² − 1 in the form |v|² − 2 v · c + const,
// which keeps its digits where the data is a small patch of a large sphere.
fn outwards(quad: u32) -> vec4f {
  var height = ZERO;
  var squared = ZERO;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let v = unprojected(quad, j);
    height += v * (v - 2.0 * given[2u + j]);
    squared += (v - given[2u + j]) * (v - given[2u + j]);
  }
  let length = sqrt(max(squared * given[0], TINY));
  let share = select(1.0 / length - 1.0, -(height * given[0] + given[1]) / (length * (1.0 + length)), length > vec4f(0.5));
  return select(share, vec4f(-1.0), length < vec4f(1e-6));
}

// A point on c has no direction, and its center stays where it is.
fn projected(quad: u32, j: u32, share: vec4f) -> vec4f {
  let v = unprojected(quad, j);
  return select(v + share * (v - given[2u + j]), center(quad, j), share == vec4f(-1.0));
}
