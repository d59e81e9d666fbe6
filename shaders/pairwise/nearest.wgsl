// The least distance from any target.
@include parts/fold

const START = NO_DISTANCE;

fn targetTerm(distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return distance;
}

fn fold(a: vec4f, b: vec4f) -> vec4f {
  return min(a, b);
}
