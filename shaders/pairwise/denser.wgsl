// The least distance among the targets whose scalar 0 exceeds the row's weight.
@include parts/fold

const START = NO_DISTANCE;

fn targetTerm(distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return select(vec4f(NO_DISTANCE), distance, vec4f(scalar(i, 0u)) > weight);
}

fn fold(a: vec4f, b: vec4f) -> vec4f {
  return min(a, b);
}
